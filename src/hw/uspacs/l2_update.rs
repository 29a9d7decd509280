//! What a lookup or an eviction does to one entry, in every layer and for every pair of L1 caches. Combinational.
//!
//! An L2 set is a list of places, youngest first, and a cache of W ways is the first W of them. A line's *stamp* is its
//! place, from 1, or 0 if it has none. A line that returns to L1 leaves its place blank, and the next victim pushes
//! down only the lines above the first blank.

use super::entry::{self, IN_L1, Plane, TAG};
use super::operation::{Kind, Operation};
use super::params::L2Params;

/// The pairs in which the stamp, whose planes are a binary number, equals `place`.
#[inline(always)]
fn at(stamp: &[Plane], place: usize) -> Plane {
    let is = |bit: usize, plane: Plane| if place >> bit & 1 == 1 { plane } else { !plane };
    match *stamp {
        _ if place >> stamp.len() != 0 => 0,
        // Layers of up to 7 ways, without a loop.
        [low] => low,
        [low, high] => is(0, low) & is(1, high),
        [low, middle, high] => is(0, low) & is(1, middle) & is(2, high),
        _ => stamp.iter().enumerate().fold(Plane::MAX, |at, (bit, &plane)| at & is(bit, plane)),
    }
}

/// Updates the entry of the operation's own line. `found_at` gets its places before that, laid out as the labels are.
#[inline]
pub fn own(
    params: &L2Params,
    operation: &Operation,
    pairs: &[Plane],
    entry: &mut [u64],
    found_at: &mut [Plane],
) {
    let is_lookup = operation.kind == Kind::Lookup;
    let caches = operation.caches.data;
    entry[IN_L1] = if is_lookup { entry[IN_L1] | caches } else { entry[IN_L1] & !caches };
    for (slice, (stamps, dirty)) in entry::slices(params, entry).enumerate() {
        for layer in &params.fields {
            let stamp = &mut stamps[layer.stamp.clone()];
            if is_lookup {
                let found_at = &mut found_at[layer.labels.start + slice * layer.ways..][..layer.ways];
                found_at.iter_mut().zip(1..).for_each(|(found, place)| *found = at(stamp, place));
                stamp.iter_mut().for_each(|plane| *plane &= !pairs[slice]);
            } else {
                // A victim had no place, as L1 and L2 are exclusive, so its lowest bit gives it the first.
                stamp[0] |= pairs[slice];
            }
        }
        if operation.write {
            dirty.fill(params.slice_width(slice).mask());
        }
    }
}

/// Ages another line as a victim with this tag moves down the lines in the places `pushed`. A line that leaves a cache
/// stops being dirty there, and is added to `written` if it was. True if a stamp is too narrow for its next place.
#[inline]
pub fn age(params: &L2Params, tag: u64, pushed: &[Plane], entry: &mut [u64], written: &mut [Plane]) -> bool {
    let shared_bits = (entry[TAG] ^ tag).trailing_zeros();
    let mut exhausted = false;
    for (slice, (stamps, dirty)) in entry::slices(params, entry).enumerate() {
        let same_set =
            params.layers.iter().zip(&params.fields).take_while(|(layer, _)| layer.subset.0 <= shared_bits);
        for (layer, fields) in same_set {
            let stamp = &mut stamps[fields.stamp.clone()];
            let pushed = &pushed[fields.labels.start + slice * layer.ways..][..layer.ways];
            if pushed[0] & stamp.iter().fold(0, |placed, plane| placed | plane) == 0 {
                continue;
            }
            let last_place = layer.ways.min((1 << stamp.len()) - 1);
            let (mut cache, mut carry, mut lost) = (layer.caches.start, 0, 0);
            for (place, pushed) in (1..).zip(&pushed[..last_place]) {
                lost = at(stamp, place) & pushed;
                carry |= lost;
                if params.caches[cache].ways as usize == place {
                    written[slice * dirty.len() + cache] |= dirty[cache] & lost;
                    dirty[cache] &= !lost;
                    cache += 1;
                }
            }
            for plane in stamp {
                (*plane, carry) = ((*plane ^ carry) & !lost, carry & *plane);
            }
            exhausted |= last_place < layer.ways && lost != 0;
        }
    }
    exhausted
}
