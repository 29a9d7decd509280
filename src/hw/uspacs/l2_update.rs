//! What a lookup and a stamp do to one entry, in every layer and for every pair. Combinational.

use std::ops::Range;

use super::params::{Header, L2Params};
use super::sequencer::Operation;
use super::stamps;
use crate::hw::cells::WideReg;

#[derive(Debug)]
pub struct L2Update {
    /// For each side and L1 cache, the pairs that use it.
    pairs_using: [Vec<Vec<u128>>; 2],
    all_pairs: Vec<u128>,
    /// The pairs that the present operation concerns.
    pairs: Vec<u128>,
    /// Each layer's planes among the stamp planes.
    stamps: Vec<Range<usize>>,
    stamp_planes: usize,
    planes: usize,
}

impl L2Update {
    pub fn new(params: &L2Params) -> Self {
        let side = |is_data: bool| -> Vec<Vec<u128>> {
            (0..params.l1_caches[usize::from(is_data)])
                .map(|cache| params.pairs_using(is_data, cache))
                .collect()
        };
        let instr = side(false);
        Self {
            all_pairs: (0..params.pair_words())
                .map(|word| instr.iter().map(|plane| plane[word]).sum())
                .collect(),
            pairs_using: [instr, side(true)],
            pairs: vec![0; params.pair_words()],
            stamps: params.stamp_ranges().collect(),
            stamp_planes: params.stamp_planes(),
            planes: params.planes(),
        }
    }

    pub fn select_pairs(&mut self, operation: &Operation) {
        let caches = self.pairs_using[usize::from(operation.is_data)].iter().enumerate();
        let selected = caches.filter(|(cache, _)| operation.caches >> cache & 1 == 1);
        for (word, pairs) in self.pairs.iter_mut().enumerate() {
            *pairs = selected.clone().fold(0, |pairs, (_, plane)| pairs | plane[word]);
        }
    }

    /// Some L1 or L2 cache holds the entry's line. Any other entry is free.
    #[inline]
    pub fn is_live(&self, entry: &[u128]) -> bool {
        let stamped = |planes: &[u128]| planes[..self.stamp_planes].iter().any(|&plane| plane != 0);
        Header::from_word(entry[0]).in_l1 != 0 || entry[1..].chunks(self.planes).any(stamped)
    }

    /// The line enters the L1 caches that missed. `misses` and `dirtied` get a plane for each L2 cache.
    pub fn look_up(
        &self,
        params: &L2Params,
        operation: &Operation,
        entry: &mut [u128],
        labels: &mut [WideReg<u128>],
        [misses, dirtied]: [&mut [u128]; 2],
    ) {
        let header = Header::from_word(entry[0]);
        entry[0] = Header { in_l1: header.in_l1 | operation.caches, ..header }.word();
        for (word, planes) in entry[1..].chunks_mut(self.planes).enumerate() {
            let (pairs, first) = (self.pairs[word], word * params.caches.len());
            let (stamps, dirty) = planes.split_at_mut(self.stamp_planes);
            for ((layer, stamp), labels) in
                params.layers.iter().zip(self.stamps.iter().cloned()).zip(labels.iter_mut())
            {
                let stamp = &mut stamps[stamp];
                for cache in layer.caches.clone() {
                    misses[first + cache] =
                        pairs & !stamps::hits(stamp, params.caches[cache].ways as usize, pairs);
                }
                stamps::take_out(stamp, &mut labels.d()[word * layer.ways..][..layer.ways], pairs);
            }
            let written = if operation.write { self.all_pairs[word] } else { 0 };
            for (dirty, dirtied) in dirty.iter_mut().zip(&mut dirtied[first..]) {
                (*dirtied, *dirty) = (written & !*dirty, *dirty | written);
            }
        }
    }

    /// A victim enters L2: its own entry takes the first place, and others in its sets age. A line that leaves
    /// a cache stops being dirty there. Returns true if a stamp ran out.
    pub fn stamp<'a>(
        &self,
        params: &L2Params,
        operation: &Operation,
        entry: &mut [u128],
        is_victim: bool,
        labels: impl Fn(usize) -> &'a [u128],
    ) -> bool {
        let header = Header::from_word(entry[0]);
        let shared_bits = (header.tag ^ operation.line >> params.bucket.0).trailing_zeros();
        let mut exhausted = false;
        for (word, planes) in entry[1..].chunks_mut(self.planes).enumerate() {
            let (pairs, (stamps, dirty)) = (self.pairs[word], planes.split_at_mut(self.stamp_planes));
            let layers = params
                .layers
                .iter()
                .zip(self.stamps.iter().cloned())
                .take_while(|(layer, _)| layer.subset.0 <= shared_bits);
            for (index, (layer, stamp)) in layers.enumerate() {
                let (stamp, filled) = (&mut stamps[stamp], &labels(index)[word * layer.ways..][..layer.ways]);
                if stamp.iter().any(|plane| plane & pairs != 0) {
                    exhausted |= stamps::push_down(stamp, filled, pairs, |place, moving| {
                        // The cache whose last place this is stops hitting there.
                        if layer.hits[place] < layer.hits[place - 1] {
                            dirty[layer.caches.end - layer.hits[place] - 1] &= !moving;
                        }
                    });
                }
                if is_victim {
                    stamp.iter_mut().for_each(|plane| *plane &= !pairs);
                    stamp[0] |= pairs;
                }
            }
        }
        if is_victim {
            entry[0] = Header { in_l1: header.in_l1 & !operation.caches, ..header }.word();
        }
        exhausted
    }

    /// The victim's effect on the labels of its set in one layer.
    pub fn fill_blank(&self, labels: &mut [u128]) {
        let ways = labels.len() / self.pairs.len();
        labels
            .chunks_mut(ways)
            .zip(&self.pairs)
            .for_each(|(filled, &pairs)| stamps::fill_first_blank(filled, pairs));
    }
}
