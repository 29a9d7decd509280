//! The clock and the reset, and how they reach every cell.

use std::ops::{Deref, DerefMut};

/// Anything with state. A module derives it.
pub trait Clocked {
    /// A rising edge.
    fn clock(&mut self);
    /// Reset: control state goes to zero, while memories and the registers of the data path keep their contents.
    fn reset(&mut self);
    /// Sets every counter to `count`, or to its largest value, so that a testbench can start near a carry.
    fn preload(&mut self, _count: u64) {}
    /// What a loss of power leaves: every register and SRAM takes the value that it has in `other`, a module of the
    /// same design with another past. Unlike random bits, those values fit their widths.
    #[cfg(test)]
    fn scramble(&mut self, other: &Self)
    where
        Self: Clone,
    {
        self.clone_from(other);
    }
}

macro_rules! each_cell {
    ($($cells:ty),+) => {$(
        impl<T: Clocked> Clocked for $cells {
            #[inline(always)]
            fn clock(&mut self) {
                for cell in self.iter_mut() {
                    cell.clock();
                }
            }

            fn reset(&mut self) {
                self.iter_mut().for_each(T::reset);
            }

            fn preload(&mut self, count: u64) {
                self.iter_mut().for_each(|cell| cell.preload(count));
            }
        }
    )+};
}
each_cell!(Option<T>, Vec<T>, [T; 2], [T; 3]);

/// Cells that the model clocks only in a cycle in which they were borrowed mutably, so that an idle module costs no
/// time. This is no hardware: step the module in every cycle in which it could change, and whenever `!may_skip()`.
#[derive(Clone, Debug, Default)]
pub struct Gated<C> {
    cells: C,
    driven: bool,
}

impl<C> Gated<C> {
    pub fn new(cells: C) -> Self {
        Self { cells, driven: false }
    }
}

impl<C> Deref for Gated<C> {
    type Target = C;

    #[inline(always)]
    fn deref(&self) -> &C {
        &self.cells
    }
}

impl<C> DerefMut for Gated<C> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut C {
        self.driven = true;
        &mut self.cells
    }
}

impl<C: Clocked> Clocked for Gated<C> {
    #[inline(always)]
    fn clock(&mut self) {
        if self.driven || !may_skip() {
            self.driven = false;
            self.cells.clock();
        }
    }

    fn reset(&mut self) {
        self.cells.reset();
    }

    fn preload(&mut self, count: u64) {
        self.cells.preload(count);
    }
}

#[cfg(test)]
thread_local!(static MAY_SKIP: std::cell::Cell<bool> = const { std::cell::Cell::new(true) });

/// Whether the model may skip a module in a cycle that would not change it. Only tests say no.
#[inline(always)]
pub fn may_skip() -> bool {
    #[cfg(test)]
    return MAY_SKIP.get();
    #[cfg(not(test))]
    true
}

/// Runs `body` with every module stepped and clocked in every cycle.
#[cfg(test)]
pub fn never_skip<T>(body: impl FnOnce() -> T) -> T {
    let before = MAY_SKIP.replace(false);
    let result = body();
    MAY_SKIP.set(before);
    result
}
