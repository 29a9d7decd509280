//! A value of any width, built from its fields.

use bitvec::slice::BitSlice;

use super::width::Width;

/// Least significant bit first. A waveform builds many in each cycle, and a `BitVec` grows too slowly for that.
#[derive(Debug, Default)]
pub struct Bits {
    words: Vec<u64>,
    length: usize,
}

impl Bits {
    /// Appends a field above the bits so far.
    pub fn push(&mut self, width: Width, value: u128) {
        debug_assert!(width.fits(value), "{value:#x} is wider than {} bits", width.0);
        let mut done = 0;
        while done < width.0 {
            let offset = self.length as u32 % u64::BITS;
            let part = value.unbounded_shr(done) as u64;
            match self.words.last_mut() {
                Some(last) if offset > 0 => *last |= part << offset,
                _ => self.words.push(part),
            }
            let taken = (u64::BITS - offset).min(width.0 - done);
            done += taken;
            self.length += taken as usize;
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.length = 0;
    }

    /// The last word is padded with zeros.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn as_bitslice(&self) -> &BitSlice<u64> {
        &BitSlice::from_slice(&self.words)[..self.length]
    }
}

impl Extend<bool> for Bits {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        bits.into_iter().for_each(|bit| self.push(Width::BIT, bit.into()));
    }
}

/// A few flags as one word, the first in its lowest bit.
pub fn packed(flags: &[bool]) -> u8 {
    flags.iter().rev().fold(0, |word, &flag| word << 1 | u8::from(flag))
}

#[cfg(test)]
mod tests {
    use bitvec::vec::BitVec;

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
