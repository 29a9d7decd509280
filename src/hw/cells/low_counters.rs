//! The flip-flops of a counter RAM: the low bits of each counter, and a carry that waits for the scrubber.

use bitvec::field::BitField;
use bitvec::prelude::{BitBox, Lsb0, bitbox};

use super::clock::Clocked;
use crate::hw::probe::Probe;
use crate::hw::width::Width;

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Debug)]
pub struct LowCounters {
    width: Width,
    low: Box<[u32]>,
    carries: BitBox<u64, Lsb0>,
    /// How many carries are set.
    waiting: usize,
    /// This cycle's inputs. The enables have a spare word, so that a mask can always straddle two.
    enables: Box<[u64]>,
    counting: bool,
    taken: Option<usize>,
    clear: bool,
}

impl LowCounters {
    pub fn new(counters: usize, width: Width) -> Self {
        Self {
            width,
            low: vec![0; counters].into(),
            carries: bitbox![u64, Lsb0; 0; counters],
            waiting: 0,
            enables: vec![0; counters.div_ceil(WORD) + 1].into(),
            counting: false,
            taken: None,
            clear: false,
        }
    }

    #[inline]
    pub fn width(&self) -> Width {
        self.width
    }

    #[inline]
    pub fn low(&self, counter: usize) -> u32 {
        self.low[counter]
    }

    #[inline]
    pub fn carry(&self, counter: usize) -> bool {
        self.carries[counter]
    }

    #[inline]
    pub fn any_carry(&self) -> bool {
        self.waiting > 0
    }

    #[inline]
    pub fn count(&mut self, first: usize, enables: u64) {
        let shifted = u128::from(enables) << (first % WORD);
        self.enables[first / WORD] |= shifted as u64;
        self.enables[first / WORD + 1] |= (shifted >> WORD) as u64;
        self.counting |= enables != 0;
    }

    /// Clears a carry at the edge, unless the counter wraps again.
    #[inline]
    pub fn take_carry(&mut self, counter: usize) {
        self.taken = Some(counter);
    }

    pub fn clear(&mut self) {
        self.clear = true;
    }

    fn increment(&mut self) {
        let mask = self.width.mask() as u32;
        for (word, enables) in self.enables.iter_mut().enumerate() {
            let mut left = std::mem::take(enables);
            while left != 0 {
                let counter = word * WORD + left.trailing_zeros() as usize;
                let low = &mut self.low[counter];
                *low = (*low + 1) & mask;
                if *low == 0 {
                    self.waiting += usize::from(!self.carries.replace(counter, true));
                }
                left &= left - 1;
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let counters = self.low.len();
        let (low, carry) = (format_args!("low_q"), format_args!("carry_q"));
        let counts = || self.low.iter().map(|&low| (self.width, low.into()));
        probe.packed(low, low, Width(counters as u32 * self.width.0), counts);
        let words = || self.carries.chunks(WORD).map(|word| (Width(word.len() as u32), word.load_le()));
        probe.packed(carry, carry, Width(counters as u32), words);
        probe.adders(counters, self.width);
    }
}

impl Clocked for LowCounters {
    #[inline]
    fn clock(&mut self) {
        if let Some(counter) = self.taken.take() {
            self.waiting -= usize::from(self.carries.replace(counter, false));
        }
        if std::mem::take(&mut self.counting) {
            self.increment();
        }
        if std::mem::take(&mut self.clear) {
            self.preload(0);
        }
    }

    /// These have no reset: their owner clears them in the cycle after one.
    fn reset(&mut self) {}

    fn preload(&mut self, count: u64) {
        self.low.fill(self.width.wrap(count) as u32);
        self.carries.fill(false);
        self.waiting = 0;
    }
}
