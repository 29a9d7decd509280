//! The logic on one layer's eviction stamps and blank labels, for a word of pairs at a time.
//!
//! An L2 set is a list of places, youngest first, and a cache of W ways is the first W of them. A line's stamp
//! is its place, from 1; 0 means that it is in none. So a stamp is the line's eviction time relative to the
//! set's latest, and never runs out however long the tuner runs. A line that returns to L1 leaves a blank. The
//! next victim pushes down only the lines above the first blank.
//!
//! `stamp` is the planes of a binary number, and `filled[p]` is clear where place `p + 1` is labelled blank.

/// The pairs in which the stamp equals `place`.
#[inline]
fn at(stamp: &[u128], place: usize) -> u128 {
    let bits = stamp.iter().enumerate();
    bits.fold(!0, |equal, (bit, &plane)| equal & if place >> bit & 1 == 1 { plane } else { !plane })
}

/// The last place that the stamp can name.
#[inline]
fn last_place(stamp: &[u128], ways: usize) -> usize {
    ways.min((1 << stamp.len()) - 1)
}

/// A victim enters the set in `pairs`: the first blank is filled.
pub fn fill_first_blank(filled: &mut [u128], pairs: u128) {
    let mut reached = pairs;
    for place in filled {
        (*place, reached) = (*place | reached, reached & *place);
    }
}

/// Ages another line of the set as a victim enters in `pairs`. `leaves(place, pairs)` hears of each move
/// from `place` to the next. Returns true if the line was lost because its stamp is too narrow.
#[inline]
pub fn push_down(
    stamp: &mut [u128],
    filled: &[u128],
    pairs: u128,
    mut leaves: impl FnMut(usize, u128),
) -> bool {
    let last = last_place(stamp, filled.len());
    let (mut reached, mut moving, mut from_last) = (pairs, 0, 0);
    for place in 1..=last {
        reached &= filled[place - 1];
        from_last = reached & at(stamp, place);
        moving |= from_last;
        leaves(place, from_last);
    }
    let mut carry = moving;
    for plane in stamp {
        (*plane, carry) = ((*plane ^ carry) & !from_last, carry & *plane);
    }
    last < filled.len() && from_last != 0
}

/// The pairs among `pairs` in which the line is within the first `ways` places.
#[inline]
pub fn hits(stamp: &[u128], ways: usize, pairs: u128) -> u128 {
    (1..=last_place(stamp, ways)).fold(0, |hits, place| hits | at(stamp, place)) & pairs
}

/// The line returns to L1 in `pairs`, and its place is labelled blank.
#[inline]
pub fn take_out(stamp: &mut [u128], filled: &mut [u128], pairs: u128) {
    for place in 1..=last_place(stamp, filled.len()) {
        filled[place - 1] &= !(pairs & at(stamp, place));
    }
    stamp.iter_mut().for_each(|plane| *plane &= !pairs);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A two-way set in one pair, as three lines enter it.
    #[test]
    fn a_blank_absorbs_one_victim_and_a_line_that_left_stays_out() {
        let (mut filled, mut lines) = ([0; 2], [[0; 2]; 3]);
        let enter = |lines: &mut [[u128; 2]; 3], filled: &mut [u128; 2], victim: usize| {
            lines.iter_mut().for_each(|stamp| assert!(!push_down(stamp, filled, 1, |_, _| ())));
            lines[victim][0] = 1;
            fill_first_blank(filled, 1);
        };
        (0..3).for_each(|victim| enter(&mut lines, &mut filled, victim));
        assert_eq!(lines, [[0, 0], [0, 1], [1, 0]]);
        take_out(&mut lines[2], &mut filled, 1);
        assert_eq!(lines.map(|stamp| hits(&stamp, 2, 1)), [0, 1, 0]);
        enter(&mut lines, &mut filled, 0);
        assert_eq!((lines, filled), ([[1, 0], [0, 1], [0, 0]], [1, 1]));
    }

    #[test]
    fn a_narrow_stamp_reports_the_line_that_it_loses() {
        let mut stamp = [1];
        assert!(push_down(&mut stamp, &[1, 0], 1, |_, _| ()));
        assert_eq!(stamp, [0]);
    }
}
