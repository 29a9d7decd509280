//! The fields of an L2 entry.
//!
//! A *pair* is one L1I with one L1D, and each pair sends its own stream of victims to L2. State that exists for
//! every pair is stored as *planes*, with one bit for each pair, so that the logic works on all pairs at once.

use super::params::{L2Params, PLANES};
use crate::hw::cells::Width;

/// One bit for each of 64 pairs, which are a *slice*. More pairs take more slices, each with all its planes together.
pub type Plane = u64;

/// An entry is these words, and then for each slice the planes of the stamps and a dirty plane for each L2 cache.
pub const TAG: usize = 0;
pub const IS_DATA: usize = 1;
/// A bit for each kept L1 cache of its side that holds the line.
pub const IN_L1: usize = 2;
/// No field of the hardware: it is zero only if the whole entry is, as most are in a bucket with few lines.
pub const USED: usize = 3;

#[inline(always)]
pub fn copy(to: &mut [u64], from: &[u64]) {
    if to[USED] | from[USED] != 0 {
        to.copy_from_slice(from);
    }
}

/// The stamps and the dirty planes of each slice.
#[inline(always)]
pub fn slices<'a>(
    params: &L2Params,
    entry: &'a mut [u64],
) -> impl Iterator<Item = (&'a mut [Plane], &'a mut [Plane])> {
    let stamps = params.stamp_planes();
    entry[PLANES..].chunks_exact_mut(params.planes()).map(move |planes| planes.split_at_mut(stamps))
}

/// Some L1 or L2 cache holds the line. Any other entry is free.
#[inline]
pub fn is_occupied(params: &L2Params, entry: &[u64]) -> bool {
    let stamps = |planes: &[Plane]| planes[..params.stamp_planes()].iter().fold(0, |any, plane| any | plane);
    entry[IN_L1] != 0 || entry[PLANES..].chunks_exact(params.planes()).any(|planes| stamps(planes) != 0)
}

/// The fields as the RTL has them, lowest first.
pub fn fields(params: &L2Params) -> [(&'static str, Width); 5] {
    [
        ("tag", params.tag()),
        ("is_data", Width::BIT),
        ("in_l1", params.l1_mask()),
        ("stamps", params.plane_bits(params.stamp_planes())),
        ("dirty", params.plane_bits(params.caches.len())),
    ]
}

/// An entry's bits in pieces, lowest first.
pub fn pieces(params: &L2Params, entry: &[u64]) -> impl Iterator<Item = (Width, u128)> {
    let header = entry[..USED].iter().zip(fields(params)).map(|(&word, (_, width))| (width, word.into()));
    header.chain(joined(params, &entry[PLANES..]))
}

/// The same for planes, with the slices of each joined.
pub fn joined(params: &L2Params, words: &[Plane]) -> impl Iterator<Item = (Width, u128)> {
    let (slices, planes) = (params.slices(), words.len() / params.slices());
    let (mut plane, mut slice) = (0, 0);
    (0..words.len()).map(move |_| {
        let piece = (params.slice_width(slice), words[slice * planes + plane].into());
        (plane, slice) = if slice + 1 == slices { (plane + 1, 0) } else { (plane, slice + 1) };
        piece
    })
}
