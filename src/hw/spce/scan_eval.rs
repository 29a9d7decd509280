//! Stage 3 for a stack of several rows: evaluation, one row a cycle.
//!
//! The search pass compares all lanes with the line, and counts in each layer the conflicts above it. It ends at the
//! line, at an empty entry or at the last row. The line then moves to the top. If the search ended in the first row,
//! that is the same cycle's work; otherwise a second pass reads the rows again and shifts them down as far as the
//! freed slot.

use arbitrary_int::u11;

use super::dirty::Dirty;
use super::entry::Entry;
use super::params::StackParams;
use super::request::Request;
use super::scan_store::Shift;
use super::slot_finder::SlotFinder;
use super::stack_index::Pass;
use super::verdict::{Frame, Verdict, VerdictRegister};
use super::victims::Victims;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::Probe;
use crate::hw::structure::Buffer;

/// The entry that the line leaves, or that it replaces.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    row: u16,
    lane: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Scan {
    /// The slot loses no line that a cache holds.
    has_slot: bool,
    slot: Slot,
    /// The entry that goes into lane 0 of the next row to be shifted.
    carry: Entry,
}

/// What evaluation tells the other stages.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scanned {
    pub shift: Option<Shift>,
    pub pass: Pass,
    /// It has loaded a verdict.
    pub decided: bool,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(busy, peak))]
pub struct ScanEval {
    shifting: Reg<bool>,
    scan: DataReg<Scan>,
    pub victims: Victims,
    finder: SlotFinder,
    busy: u64,
    peak: usize,
}

impl ScanEval {
    pub fn new(params: &StackParams) -> Self {
        Self {
            shifting: Reg::default(),
            scan: DataReg::default(),
            victims: Victims::new(params),
            finder: SlotFinder::new(params),
            busy: 0,
            peak: 0,
        }
    }

    #[inline]
    pub fn step(
        &mut self,
        params: &StackParams,
        evaluated: Option<(&Request, &[Entry])>,
        register: &mut VerdictRegister,
    ) -> Scanned {
        let Some((request, entries)) = evaluated else { return Scanned::default() };
        self.busy += 1;
        if *self.shifting.q() {
            self.shift(request, entries)
        } else {
            self.search(params, request, entries, register)
        }
    }

    fn search(
        &mut self,
        params: &StackParams,
        request: &Request,
        entries: &[Entry],
        register: &mut VerdictRegister,
    ) -> Scanned {
        // Search. When sampling, another group's line counts as an empty entry.
        let (tag, row) = (params.tag_of(request.line), request.row);
        let holds = |entry: &Entry| entry.valid && params.same_group(entry.tag, tag);
        let stop = entries.iter().position(|entry| entry.tag == tag || !holds(entry));
        let hit = stop.filter(|&lane| holds(&entries[lane]));
        let above = &entries[..stop.unwrap_or(entries.len())];
        let ends = stop.is_some() || usize::from(row) + 1 == params.rows;
        let free = hit.map(|lane| Slot { row, lane }).or_else(|| {
            let dead = self.finder.first_dead(params, tag, row, above, !ends);
            let earlier = (row > 0 && self.scan.q().has_slot).then_some(self.scan.q().slot);
            earlier.or(dead.or(stop).map(|lane| Slot { row, lane }))
        });
        let slot = free.unwrap_or(Slot { row, lane: entries.len() - 1 });
        (self.scan.d().has_slot, self.scan.d().slot) = (free.is_some(), slot);

        // Layers
        let mut frame = if row == 0 { Frame::default() } else { *register.frame.q() };
        above.iter().for_each(|entry| self.count_conflict(params, tag, entry.tag, &mut frame));
        *register.frame.d() = frame;
        if !ends {
            return Scanned::default();
        }
        let (mut dirty, mut head) = (Dirty::default(), Entry { tag, valid: true, dirty: Dirty::default() });
        for (index, layer) in params.layers.iter().enumerate().filter(|_| params.writes_back) {
            if let Some(lane) = hit {
                dirty.0[index] = Dirty::where_it_hits(layer, entries[lane].dirty.0[index], frame[index]);
            }
            head.dirty.0[index] = if request.write { Dirty::full(layer) } else { dirty.0[index] };
        }
        *register.verdict.d() =
            Verdict { found: hit.is_some(), overflow: free.is_none(), dirty, ..Verdict::cold(request) };
        self.peak = self.peak.max(usize::from(slot.row) * params.lanes + slot.lane + 1);

        // Move to the top
        if row > 0 {
            *self.shifting.d() = true;
            self.scan.d().carry = head;
            return Scanned { shift: None, pass: Pass::Again, decided: true };
        }
        let shift = (entries[0] != head).then_some(Shift { head, last: slot.lane });
        Scanned { shift, pass: Pass::Finished, decided: true }
    }

    /// Counts a line above the beat's in each layer where they share a set.
    #[inline]
    fn count_conflict(&mut self, params: &StackParams, tag: u64, above: u64, frame: &mut Frame) {
        // Lines that are apart in one layer are apart in those with more sets.
        let layers = params.layers.iter().take_while(|layer| layer.subset.wrap(above ^ tag) == 0);
        for (layer, conflicts) in layers.zip(frame) {
            if usize::from(conflicts.value()) < layer.ways {
                *conflicts += u11::new(1);
                if params.victims {
                    self.victims.pushed_down(layer, *conflicts, || above);
                }
            }
        }
    }

    fn shift(&mut self, request: &Request, entries: &[Entry]) -> Scanned {
        let Scan { slot, carry, .. } = *self.scan.q();
        let (at_slot, bottom) = (request.row == slot.row, entries.len() - 1);
        *self.shifting.d() = !at_slot;
        self.scan.d().carry = entries[bottom];
        let (last, pass) = if at_slot { (slot.lane, Pass::Finished) } else { (bottom, Pass::Continues) };
        Scanned { shift: Some(Shift { head: carry, last }), pass, decided: false }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let scan = self.scan.q();
        self.victims.probe(probe, params);
        probe.reg("shifting_q", Width::BIT, *self.shifting.q());
        probe.reg("has_slot_q", Width::BIT, scan.has_slot);
        probe.reg("slot_row_q", Width::indexing(params.rows), scan.slot.row);
        probe.reg("slot_lane_q", Width::indexing(params.lanes), scan.slot.lane);
        probe.reg("carry_q", params.entry(), scan.carry.pack(params));
        probe.module("finder", |probe| self.finder.probe(probe, params));
        probe.comparators(params.lanes, params.tag());
        for layer in &params.layers {
            probe.comparators(params.lanes, layer.subset);
            probe.adders(params.lanes, layer.count());
        }
        probe.stage("evaluate", self.busy, 0);
        probe.occupancy(Buffer::Stack, self.peak, params.depth());
    }
}
