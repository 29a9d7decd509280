//! The signals that a one-row stack has in each lane. A value here is a *block* of eight lanes, which the host works
//! on with one vector instruction. Lanes past the end of a stack are always empty.

use std::ops::{BitAnd, BitOr, Not};

use arbitrary_int::u11;
use wide::i16x8;

use crate::hw::layers::Layer;

pub const BLOCK: usize = 8;

/// A bit in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags(i16x8);

impl Flags {
    pub const NONE: Self = Self(i16x8::splat(0));
    pub const ALL: Self = Self(i16x8::splat(-1));

    /// One lane, within its block.
    #[inline(always)]
    pub fn only(lane: usize) -> Self {
        Self(i16x8::from_array([0, 1, 2, 3, 4, 5, 6, 7]).simd_eq(Counts::all(lane % BLOCK).0))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any()
    }

    pub fn bits(self) -> u64 {
        self.0.to_bitmask().into()
    }

    /// The lanes of the stack whose bit is set, if these are the flags of that block.
    #[inline(always)]
    pub fn ones(self, block: usize) -> impl Iterator<Item = usize> {
        let mut rest = self.0.to_bitmask();
        std::iter::from_fn(move || {
            let lane = (rest != 0).then_some(block * BLOCK + rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            lane
        })
    }
}

impl BitAnd for Flags {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Flags {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// An age or a dirty level in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts(i16x8);

impl Counts {
    #[inline(always)]
    pub fn all(count: usize) -> Self {
        Self(i16x8::splat(count as i16))
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> u11 {
        u11::extract_u16(self.0.as_array()[lane % BLOCK] as u16, 0)
    }

    #[inline(always)]
    pub fn below(self, limit: Self) -> Flags {
        Flags(self.0.simd_lt(limit.0))
    }

    /// Adds one in `lanes`.
    #[inline(always)]
    pub fn plus(self, lanes: Flags) -> Self {
        Self(self.0 - lanes.0)
    }

    /// Takes the larger count in `lanes`.
    #[inline(always)]
    pub fn raised(self, lanes: Flags, other: Self) -> Self {
        Self(self.0.max(other.0 & lanes.0))
    }

    #[inline(always)]
    pub fn with(self, lanes: Flags, count: usize) -> Self {
        Self(lanes.0 & Self::all(count).0 | !lanes.0 & self.0)
    }

    #[inline(always)]
    pub fn largest(self) -> u11 {
        u11::extract_u16(self.0.reduce_max() as u16, 0)
    }
}

/// A tag in each lane, in pieces of 16 bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tags([i16x8; 4]);

impl Tags {
    #[inline(always)]
    pub fn all(tag: u64) -> Self {
        Self([0, 16, 32, 48].map(|shift| i16x8::splat((tag >> shift) as i16)))
    }

    #[inline]
    pub fn get(&self, lane: usize) -> u64 {
        self.0.iter().rfold(0, |tag, piece| tag << 16 | u64::from(piece.as_array()[lane % BLOCK] as u16))
    }

    #[inline(always)]
    pub fn with(self, lanes: Flags, other: Self) -> Self {
        Self(std::array::from_fn(|piece| lanes.0 & other.0[piece] | !lanes.0 & self.0[piece]))
    }

    /// The lanes in which the tags differ in some of `bits`.
    #[inline(always)]
    pub fn differ_in(&self, other: &Self, bits: &Self) -> Flags {
        let piece = |piece: usize| (self.0[piece] ^ other.0[piece]) & bits.0[piece];
        !Flags((piece(0) | piece(1) | piece(2) | piece(3)).simd_eq(i16x8::splat(0)))
    }

    /// `kept` are the bits that the set indices end at.
    #[inline(always)]
    pub fn other_sets(&self, other: &Self, kept: OtherSets) -> OtherSets {
        let differing = self.0[0] ^ other.0[0];
        OtherSets((differing | -differing) & kept.0)
    }
}

/// In each lane, a bit for each layer: the lane's line is in another set. A layer whose sets are told apart by n bits
/// of the tag has bit n - 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct OtherSets(i16x8);

impl OtherSets {
    /// The bits of these layers, in every lane.
    pub fn of(layers: &[Layer]) -> Self {
        Self(i16x8::splat(layers.iter().fold(0, |bits, layer| bits | (1_u32 << layer.subset.0) >> 1) as i16))
    }

    #[inline(always)]
    pub fn get(self, layer: Self) -> Flags {
        !Flags((self.0 & layer.0).simd_eq(i16x8::splat(0)))
    }
}
