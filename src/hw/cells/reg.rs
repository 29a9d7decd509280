//! Flip-flops with an enable: a register keeps its value unless `d` is driven.

use super::clock::Clocked;

/// A register of the data path, which has no reset. The model starts it at zero, but the design must not rely on that.
pub type DataReg<T> = Reg<T, false>;

#[derive(Clone, Debug, Default)]
pub struct Reg<T, const RESET: bool = true> {
    q: T,
    d: T,
}

impl<T, const RESET: bool> Reg<T, RESET> {
    #[inline]
    pub fn q(&self) -> &T {
        &self.q
    }

    /// The next value, which starts each cycle equal to `q`.
    #[inline]
    pub fn d(&mut self) -> &mut T {
        &mut self.d
    }
}

impl<T: Copy + Default, const RESET: bool> Clocked for Reg<T, RESET> {
    #[inline]
    fn clock(&mut self) {
        self.q = self.d;
    }

    fn reset(&mut self) {
        if RESET {
            *self = Self::default();
        }
    }
}

/// A register of the data path whose number of fields is a parameter.
#[derive(Clone, Debug)]
pub struct WideReg<T> {
    q: Box<[T]>,
    d: Box<[T]>,
    enable: bool,
}

impl<T: Copy + Default> WideReg<T> {
    pub fn new(fields: usize) -> Self {
        let zero: Box<[T]> = vec![T::default(); fields].into();
        Self { q: zero.clone(), d: zero, enable: false }
    }

    #[inline]
    pub fn q(&self) -> &[T] {
        &self.q
    }

    /// The next value, which starts each cycle equal to `q`.
    #[inline]
    pub fn d(&mut self) -> &mut [T] {
        if !std::mem::replace(&mut self.enable, true) {
            self.d.copy_from_slice(&self.q);
        }
        &mut self.d
    }

    /// The next value, all of which must be driven.
    #[inline]
    pub fn drive(&mut self) -> &mut [T] {
        self.enable = true;
        &mut self.d
    }

    /// Drives the whole next value.
    #[inline]
    pub fn load(&mut self, value: &[T]) -> &mut [T] {
        self.enable = true;
        self.d.copy_from_slice(value);
        &mut self.d
    }
}

impl<T: Copy + Default> Clocked for WideReg<T> {
    #[inline]
    fn clock(&mut self) {
        if self.enable {
            self.enable = false;
            std::mem::swap(&mut self.q, &mut self.d);
        }
    }

    fn reset(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_register_changes_only_at_an_edge_and_then_holds() {
        let mut reg = Reg::<u8>::default();
        *reg.d() = 5;
        assert_eq!(*reg.q(), 0);
        reg.clock();
        reg.clock();
        assert_eq!(*reg.q(), 5);
        *reg.d() = 6;
        reg.reset();
        reg.clock();
        assert_eq!(*reg.q(), 0);
    }

    #[test]
    fn a_wide_register_holds_the_fields_that_are_not_driven() {
        let mut reg = WideReg::<u8>::new(2);
        reg.load(&[1, 2]);
        assert_eq!(reg.q(), [0, 0]);
        reg.clock();
        reg.d()[1] = 3;
        reg.clock();
        reg.clock();
        assert_eq!(reg.q(), [1, 3]);
        reg.reset();
        assert_eq!(reg.q(), [1, 3]);
    }
}
