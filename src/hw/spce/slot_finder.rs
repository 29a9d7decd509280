//! Finds the entry of a scanned stack that a missing line may replace: the first that, once the new line is on top,
//! has at least as many younger lines in its set as the layer has ways, in every layer. No cache holds such a line.
//!
//! A register counts the lines of the earlier rows in each set of each layer that keeps lines.

use arbitrary_int::u11;

use super::entry::Entry;
use super::params::StackParams;
use crate::hw::cells::{Clocked, WideReg, Width};
use crate::hw::layers::Layer;
use crate::hw::probe::Probe;

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(counted))]
pub struct SlotFinder {
    set_counts: WideReg<u11>,
    /// A wire: those counts after the row under evaluation.
    counted: Box<[u11]>,
}

fn keepers(params: &StackParams) -> impl Iterator<Item = (usize, &Layer)> {
    params.layers.iter().enumerate().filter(|(_, layer)| layer.keeps)
}

impl SlotFinder {
    pub fn new(params: &StackParams) -> Self {
        let sets = keepers(params).map(|(_, layer)| 1 << layer.subset.0).sum();
        Self { set_counts: WideReg::new(sets), counted: vec![u11::new(0); sets].into() }
    }

    /// Counts a line in, and says whether some cache holds it.
    #[inline]
    fn count_in(&mut self, params: &StackParams, tag: u64) -> bool {
        let mut first = 0;
        let mut held = false;
        for (_, layer) in keepers(params) {
            let younger = &mut self.counted[first + layer.subset.wrap(tag) as usize];
            if usize::from(younger.value()) < layer.ways {
                *younger += u11::new(1);
                held = true;
            }
            first += 1 << layer.subset.0;
        }
        held
    }

    /// The first of these valid entries that no cache holds. `keep` carries the counts on to the next row.
    pub fn first_dead(
        &mut self,
        params: &StackParams,
        tag: u64,
        row: u16,
        entries: &[Entry],
        keep: bool,
    ) -> Option<usize> {
        if row == 0 {
            self.counted.fill(u11::new(0));
            self.count_in(params, tag);
        } else {
            self.counted.copy_from_slice(self.set_counts.q());
        }
        let dead = entries.iter().position(|entry| !self.count_in(params, entry.tag));
        if keep {
            for entry in dead.map_or(&[][..], |lane| &entries[lane + 1..]) {
                self.count_in(params, entry.tag);
            }
            self.set_counts.load(&self.counted);
        }
        dead
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let mut rest = self.set_counts.q();
        for (index, layer) in keepers(params) {
            let counts = rest.split_off(..1 << layer.subset.0).unwrap_or(&[]);
            let count = layer.count();
            let fields = || counts.iter().map(|lines| (count, lines.value().into()));
            let name = format_args!("set_counts{index}_q");
            let rtl = format_args!("g_layer[{index}].g_keeps.set_counts_q");
            probe.packed(name, rtl, Width(count.0 * counts.len() as u32), fields);
            // Each lane's set index against those of the lanes above it and of the new line.
            probe.comparators(params.lanes * (params.lanes + 1) / 2, layer.subset);
            probe.adders(params.lanes + counts.len(), count);
        }
    }
}
