//! Finds the entry that a missing line may replace: the first that, once the new line is on top, has at least
//! as many younger lines in its set as the layer has ways, in every layer. No cache holds such a line.
//!
//! The census counts the lines met so far in each set of each layer that keeps lines. It is a register only
//! when a stack has several rows.

use super::params::{Entry, StackParams};
use crate::hw::cells::{WideReg, Width, clocked};
use crate::hw::layers::Layer;
use crate::hw::probe::{Bits, Probe, Role, Value};

#[derive(Debug)]
pub struct SlotFinder {
    census: WideReg<u16>,
    /// The census after the row under evaluation.
    counted: Box<[u16]>,
}
clocked!(SlotFinder: census);

fn keepers(params: &StackParams) -> impl Iterator<Item = (usize, &Layer)> {
    params.layers.iter().enumerate().filter(|(_, layer)| layer.keeps)
}

impl SlotFinder {
    pub fn new(params: &StackParams) -> Self {
        let sets = keepers(params).map(|(_, layer)| 1 << layer.subset.0).sum();
        Self { census: WideReg::new(sets), counted: vec![0; sets].into() }
    }

    /// Counts a line in, and says whether some cache holds it.
    #[inline]
    fn meet(&mut self, params: &StackParams, tag: u64) -> bool {
        let (mut first, mut resident) = (0, false);
        for (_, layer) in keepers(params) {
            let younger = &mut self.counted[first + layer.subset.wrap(tag) as usize];
            let has_room = usize::from(*younger) < layer.ways;
            *younger += u16::from(has_room);
            resident |= has_room;
            first += 1 << layer.subset.0;
        }
        resident
    }

    /// The first of these valid entries that no cache holds. `keep` carries the census on to the next row.
    pub fn first_dead(
        &mut self,
        params: &StackParams,
        tag: u64,
        row: u32,
        entries: &[Entry],
        keep: bool,
    ) -> Option<usize> {
        if row == 0 {
            self.counted.fill(0);
            self.meet(params, tag);
        } else {
            self.counted.copy_from_slice(self.census.q());
        }
        let dead = entries.iter().position(|entry| !self.meet(params, entry.tag));
        if keep {
            for entry in dead.map_or(&[][..], |lane| &entries[lane + 1..]) {
                self.meet(params, entry.tag);
            }
            self.census.load(&self.counted);
        }
        dead
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let mut census = self.census.q();
        for (index, layer) in keepers(params) {
            let (counts, count) =
                (census.split_off(..1 << layer.subset.0).unwrap_or(&[]), Width::holding(layer.ways));
            let pack = |bits: &mut Bits| counts.iter().for_each(|&younger| bits.push(count, younger.into()));
            let (name, rtl) = (
                format_args!("census{index}_q"),
                format_args!("g_layer[{index}].g_keeps.g_scanned.census_q"),
            );
            let width = params.if_scanned(Width(count.0 * counts.len() as u32));
            probe.part(Role::Register, name, rtl, width, Value::Wide(&pack));
            // Each lane's set index against those of the lanes above it and of the new line.
            probe.comparators(params.lanes * (params.lanes + 1) / 2, layer.subset);
            probe.adders(params.lanes + if params.rows > 1 { counts.len() } else { 0 }, count);
        }
    }
}
