//! L2 analysis, one row of a bucket in each cycle. No lane waits for another.
//!
//! An eviction stamps its victim and ages the other lines of the row. A lookup takes its line out of L2, in the row
//! that holds it. If no row does, its last slot puts the line in the bucket's first free entry.

use arbitrary_int::u6;

use super::entry::{self, Plane};
use super::l2_store::{Analysed, WriteBack};
use super::l2_update;
use super::operation::{Kind, Mask, Operation, Position, Slot, position};
use super::params::{L2Params, PLANES, SLICE_PAIRS};
use crate::hw::beats::Arrival;
use crate::hw::cells::{Clocked, DataReg, Reg, WideReg, Width};
use crate::hw::probe::{Probe, Probed};
use crate::hw::structure::Buffer;

/// What the slot of the last cycle gave.
#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(arrival))]
pub struct Verdict {
    /// Its planes are to be counted.
    pub count: bool,
    /// It ended a lookup.
    pub ended: bool,
    /// That lookup was free to allocate.
    pub allocate: bool,
    /// It did so.
    allocated: bool,
    /// Its line found no entry.
    pub overflow: bool,
    pub exhausted: bool,
    pub arrival: Arrival,
}

/// What the operation's rows have shown so far.
#[derive(Clone, Copy, Debug, Default, Probed)]
struct Scan {
    matched: bool,
    has_free: bool,
    free_row: Position,
    free_lane: u6,
    extent: Position,
}

impl Scan {
    #[inline]
    fn free_entry(&self, params: &L2Params) -> usize {
        self.free_row.value() as usize * params.lanes + usize::from(self.free_lane.value())
    }

    #[inline]
    fn after(mut self, params: &L2Params, slot: &Slot, occupied: Mask, matched: bool) -> Self {
        self.matched |= matched;
        let first_free = occupied.data.trailing_ones() as usize;
        if !self.has_free && first_free < params.lanes {
            (self.has_free, self.free_row, self.free_lane) = (true, slot.row, u6::new(first_free as u8));
        }
        if let Some(last) = occupied.data.checked_ilog2() {
            self.extent = position(slot.row() * params.lanes + last as usize + 1);
        }
        self
    }
}

/// The wide nets, which the model keeps only so that it need not allocate them in each cycle.
#[derive(Clone, Debug)]
struct Nets {
    /// For each side, kept L1 cache and slice, the pairs that have that cache.
    pairs_with: [Vec<Plane>; 2],
    /// The pairs that the operation concerns.
    pairs: Vec<Plane>,
    /// For each place: where an eviction moves a line down, and where a lookup found its line.
    pushed: Vec<Plane>,
    found_at: Vec<Plane>,
    /// For each L2 cache: where a lookup found its line dirty, or an eviction pushed a dirty line out.
    dirty: Vec<Plane>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(nets, busy, peak))]
pub struct L2Analysis {
    scan: DataReg<Scan>,
    verdict: Reg<Verdict>,
    misses: WideReg<Plane>,
    dirtied: WideReg<Plane>,
    nets: Nets,
    busy: u64,
    peak: usize,
}

impl L2Analysis {
    pub fn new(params: &L2Params) -> Self {
        let (slices, l1ds) = (params.slices(), params.l1_caches[1]);
        let mut pairs_with = params.l1_caches.map(|caches| vec![0; caches * slices]);
        for pair in 0..params.pairs() {
            for (side, cache) in [pair / l1ds, pair % l1ds].into_iter().enumerate() {
                pairs_with[side][cache * slices + pair / SLICE_PAIRS] |= 1 << (pair % SLICE_PAIRS);
            }
        }
        let [pairs, pushed, dirty] =
            [1, params.places(), params.caches.len()].map(|planes| vec![0; planes * slices]);
        Self {
            scan: DataReg::default(),
            verdict: Reg::default(),
            misses: WideReg::new(dirty.len()),
            dirtied: WideReg::new(dirty.len()),
            nets: Nets { pairs_with, pairs, found_at: pushed.clone(), pushed, dirty },
            busy: 0,
            peak: 0,
        }
    }

    #[inline]
    pub fn verdict(&self) -> &Verdict {
        self.verdict.q()
    }

    /// For each slice and L2 cache, the pairs that count a miss, and those that count a write-back.
    #[inline]
    pub fn counts(&self) -> [&[Plane]; 2] {
        [self.misses.q(), self.dirtied.q()]
    }

    /// The extent of the last lookup's bucket. A new entry either fills a gap or lies just beyond the others.
    #[inline]
    pub fn extent(&self, params: &L2Params) -> Position {
        let scan = self.scan.q();
        let grew = self.verdict.q().allocated && position(scan.free_entry(params)) == scan.extent;
        scan.extent + position(grew.into())
    }

    #[inline]
    pub fn step(&mut self, params: &L2Params, analysed: Option<Analysed>, full_sets_only: bool) {
        *self.verdict.d() = Verdict::default();
        let Some(Analysed { slot, occupied, matches, result }) = analysed else { return };
        self.busy += 1;
        let operation = &slot.operation;
        let is_lookup = operation.kind == Kind::Lookup;
        let pairs_with = self.nets.pairs_with[usize::from(operation.is_data)].chunks_exact(params.slices());
        self.nets.pairs.fill(0);
        for (_, with) in pairs_with.enumerate().filter(|&(cache, _)| operation.caches[cache]) {
            self.nets.pairs.iter_mut().zip(with).for_each(|(pairs, with)| *pairs |= with);
        }

        let earlier = if slot.row() == 0 { Scan::default() } else { *self.scan.q() };
        let scan = earlier.after(params, slot, occupied, matches.data != 0);
        let decides = is_lookup && slot.last;
        let allocates = decides && operation.allocate && !scan.matched && scan.has_free;
        result.lanes = if is_lookup { matches } else { occupied };
        if allocates {
            result.row = scan.free_row;
            result.lanes.set(scan.free_lane.value().into(), true);
            self.peak = self.peak.max(scan.free_entry(params) + 1);
        }

        if !is_lookup {
            self.push(params, slot.last, &mut result.labels);
        }
        let exhausted = self.update_entries(params, operation, occupied, matches, result);
        if is_lookup {
            self.blank(params, &mut result.labels);
        }
        if is_lookup != full_sets_only {
            self.count(params, slot);
        }
        *self.scan.d() = scan;
        *self.verdict.d() = Verdict {
            count: slot.last && is_lookup != full_sets_only,
            ended: decides,
            allocate: decides && operation.allocate,
            allocated: allocates,
            overflow: decides && !scan.matched && !allocates,
            exhausted,
            arrival: operation.arrival,
        };
    }

    /// True if a stamp ran out.
    #[inline]
    fn update_entries(
        &mut self,
        params: &L2Params,
        operation: &Operation,
        occupied: Mask,
        matches: Mask,
        result: &mut WriteBack,
    ) -> bool {
        let Nets { pairs, pushed, found_at, dirty, .. } = &mut self.nets;
        let tag = operation.line >> params.bucket.0;
        let mut exhausted = false;
        found_at.fill(0);
        dirty.fill(0);
        for (lane, entry) in result.entries.chunks_exact_mut(params.entry_words()).enumerate() {
            if matches[lane] {
                if operation.kind == Kind::Lookup {
                    let planes =
                        dirty.chunks_exact_mut(params.caches.len()).zip(entry::slices(params, entry));
                    planes.for_each(|(found, (_, dirty))| found.copy_from_slice(dirty));
                }
                l2_update::own(params, operation, pairs, entry, found_at);
            } else if operation.allocate {
                // Every lane that could take the new entry is given it. Only the write enables wait for the search.
                entry[..PLANES].copy_from_slice(&[tag, operation.is_data.into(), operation.caches.data, 1]);
                entry[PLANES..].fill(0);
                for (slice, (_, dirty)) in
                    entry::slices(params, entry).enumerate().filter(|_| operation.write)
                {
                    dirty.fill(params.slice_width(slice).mask());
                }
            } else if operation.kind == Kind::Eviction && occupied[lane] {
                exhausted |= l2_update::age(params, tag, pushed, entry, dirty);
            }
        }
        exhausted
    }

    /// A victim pushes down the lines above the first blank. It fills that blank only in its last slot, because every
    /// row ages by the labels as they were before it came.
    #[inline]
    fn push(&mut self, params: &L2Params, last: bool, labels: &mut [Plane]) {
        for layer in &params.fields {
            for (slice, &pairs) in self.nets.pairs.iter().enumerate() {
                let mut reached = pairs;
                for place in (layer.labels.start + slice * layer.ways..).take(layer.ways) {
                    self.nets.pushed[place] = reached & labels[place];
                    labels[place] |= if last { reached } else { 0 };
                    reached = self.nets.pushed[place];
                }
            }
        }
    }

    /// A lookup blanks the places that its line leaves.
    #[inline]
    fn blank(&self, params: &L2Params, labels: &mut [Plane]) {
        for layer in &params.fields {
            for (slice, &pairs) in self.nets.pairs.iter().enumerate() {
                for place in (layer.labels.start + slice * layer.ways..).take(layer.ways) {
                    labels[place] &= !(self.nets.found_at[place] & pairs);
                }
            }
        }
    }

    /// Until a lookup meets its line's entry, the line misses in every L2 and is clean in every hierarchy. An eviction
    /// counts instead the lines that it pushes out, which leaves out the misses of a cold start.
    #[inline]
    fn count(&mut self, params: &L2Params, slot: &Slot) {
        let (misses, dirtied, nets) = (self.misses.d(), self.dirtied.d(), &self.nets);
        for (slice, &pairs) in nets.pairs.iter().enumerate() {
            let written = if slot.operation.write { params.slice_width(slice).mask() } else { 0 };
            for (layer, fields) in params.layers.iter().zip(&params.fields) {
                for cache in layer.caches.clone() {
                    let plane = slice * params.caches.len() + cache;
                    let first = fields.labels.start + slice * layer.ways;
                    let places = first..first + params.caches[cache].ways as usize;
                    if slot.row() == 0 {
                        (misses[plane], dirtied[plane]) = (pairs, written);
                    }
                    if slot.operation.kind == Kind::Lookup {
                        misses[plane] &= !nets.found_at[places].iter().fold(0, |hits, found| hits | found);
                        dirtied[plane] &= !nets.dirty[plane];
                    } else {
                        misses[plane] = nets.pushed[places.end - 1];
                        dirtied[plane] |= nets.dirty[plane];
                    }
                }
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &L2Params) {
        if params.rows > 1 {
            let (row, lane) = (params.row(), Width::indexing(params.lanes));
            probe.members(
                "scan_q",
                self.scan.q(),
                &[("free_row", row), ("free_lane", lane), ("extent", params.extent())],
            );
        }
        let can_exhaust = params.layers.iter().any(|layer| Width::holding(layer.ways) > params.stamp);
        let (bit, exhausted) = (params.if_scanned(Width::BIT), Width(can_exhaust.into()));
        probe.regs(
            self.verdict.q(),
            &[("ended", bit), ("allocate", bit), ("allocated", bit), ("exhausted", exhausted)],
        );
        for (name, planes) in ["misses_q", "dirtied_q"].into_iter().zip(self.counts()) {
            let name = format_args!("{name}");
            probe
                .packed(name, name, params.plane_bits(params.caches.len()), || entry::joined(params, planes));
        }
        for layer in &params.layers {
            // Each lane decodes and increments its stamps.
            probe.comparators(params.lanes, layer.subset);
            probe.comparators(params.lanes * params.pairs() * layer.ways, params.stamp_width(layer));
            probe.adders(params.lanes * params.pairs(), params.stamp_width(layer));
        }
        probe.stage("L2 analysis", self.busy, 0);
        probe.occupancy(Buffer::L2Bucket, self.peak, params.depth());
    }
}
