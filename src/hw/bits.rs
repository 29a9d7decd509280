//! A value of any width, built from its fields.

use bitvec::field::BitField;
use bitvec::prelude::{BitSlice, BitVec};

use super::width::Width;

/// Least significant bit first.
#[derive(Debug, Default)]
pub struct Bits {
    /// Zero from `length` on. It never shrinks, since a waveform builds many values in each cycle.
    array: BitVec<u64>,
    length: usize,
}

impl Bits {
    /// Appends a field above the bits so far.
    pub fn push(&mut self, width: Width, value: u128) {
        debug_assert!(width.fits(value), "{value:#x} is wider than {} bits", width.0);
        let low = self.length;
        self.length += width.0 as usize;
        if self.array.len() < self.length {
            self.array.resize(self.length.next_multiple_of(u64::BITS as usize), false);
        }
        if value != 0 {
            self.array[low..low + width.0.min(u128::BITS) as usize].store_le(value);
        }
    }

    pub fn clear(&mut self) {
        let words = self.words().len();
        self.array.as_raw_mut_slice()[..words].fill(0);
        self.length = 0;
    }

    /// The last word is padded with zeros.
    pub fn words(&self) -> &[u64] {
        &self.array.as_raw_slice()[..self.length.div_ceil(u64::BITS as usize)]
    }

    pub fn as_bitslice(&self) -> &BitSlice<u64> {
        &self.array[..self.length]
    }
}

impl Extend<(Width, u128)> for Bits {
    /// A store into the array costs far more than a shift, so narrow fields go in together.
    fn extend<I: IntoIterator<Item = (Width, u128)>>(&mut self, fields: I) {
        let (mut word, mut low) = (0, 0);
        fields.into_iter().for_each(|(width, value)| {
            if low + width.0 > u128::BITS {
                self.push(Width(std::mem::take(&mut low)), std::mem::take(&mut word));
            }
            (word, low) = (word | value.wrapping_shl(low), low + width.0);
        });
        self.push(Width(low), word);
    }
}

/// A few flags as one word, the first in its lowest bit.
pub fn packed(flags: &[bool]) -> u8 {
    flags.iter().rev().fold(0, |word, &flag| word << 1 | u8::from(flag))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_of_any_width_follow_each_other() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut bits, mut expected) = (Bits::default(), BitVec::<u64>::new());
        for width in (0..=200).chain([64, 64, 128]) {
            let value = rng.u128(..).unbounded_shr(u128::BITS.saturating_sub(width));
            bits.push(Width(width), value);
            expected.extend((0..width).map(|place| value.unbounded_shr(place) & 1 == 1));
            expected.set_uninitialized(false);
            assert_eq!(bits.as_bitslice(), expected);
            assert_eq!(bits.words(), expected.as_raw_slice());
        }
    }
}
