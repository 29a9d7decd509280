//! Logic whose inputs seldom change, and which the model therefore need not work out in every cycle.

use std::ops::Deref;

use super::clock::{Clocked, may_skip};

/// The value of some wires. This is no hardware: its user must [`forget`](Self::forget) it whenever a register behind
/// it may have changed. A reset forgets it too, and so does every edge unless [`may_skip`].
#[derive(Clone, Debug, Default)]
pub struct Memo<T> {
    value: T,
    known: bool,
}

impl<T> Memo<T> {
    #[inline(always)]
    pub fn is_known(&self) -> bool {
        self.known
    }

    #[inline]
    pub fn set(&mut self, value: T) {
        *self = Self { value, known: true };
    }

    #[inline]
    pub fn forget(&mut self) {
        self.known = false;
    }
}

impl<T> Deref for Memo<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        debug_assert!(self.known, "a memo is read before it is set");
        &self.value
    }
}

impl<T> Clocked for Memo<T> {
    #[inline(always)]
    fn clock(&mut self) {
        self.known &= may_skip();
    }

    fn reset(&mut self) {
        self.forget();
    }
}
