//! Turns each L1 miss into L2 operations: a lookup of the line, then an eviction for each distinct victim. It
//! issues one slot a cycle, and an operation has a slot for each row of its bucket that is in use.
//!
//! A bucket's *extent* is at least the number of its entries up to the last occupied one. It is stored when a
//! lookup ends, so it can be short by one for each lookup in the pipeline that may allocate an entry. The
//! sequencer adds that many, and so need not wait for them. It leaves one cycle empty only after such a lookup that
//! has no victim, since the very next slot does not see a new entry, and another lookup might need to.

use arbitrary_int::u5;

use super::miss_queue::MissQueue;
use super::operation::{Kind, Mask, Operation, Position, Slot, position};
use super::params::L2Params;
use crate::hw::cells::{Clocked, DataReg, Reg, RegFile, WideReg, Width};
use crate::hw::control::Clear;
use crate::hw::probe::{Probe, Probed};
use crate::hw::structure::Structure;

/// What L2 analysis reports when a lookup has ended.
#[derive(Clone, Copy, Debug)]
pub struct Ended {
    pub bucket: usize,
    pub extent: Position,
    /// It was free to allocate.
    pub allocate: bool,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Control {
    valid: bool,
    row: Position,
    /// The L1 caches whose victims have yet to become operations.
    pending: Mask,
    /// The lookups that may allocate and that are not yet in their bucket's extent.
    allocating: u5,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(busy))]
pub struct Sequencer {
    control: Reg<Control>,
    operation: DataReg<Operation>,
    victims: WideReg<u64>,
    extents: RegFile<Position>,
    busy: u64,
}

impl Sequencer {
    pub fn new(params: &L2Params) -> Self {
        Self {
            control: Reg::default(),
            operation: DataReg::default(),
            victims: WideReg::new(params.l1_mask().0 as usize),
            extents: RegFile::new(1 << params.bucket.0, params.extent()),
            busy: 0,
        }
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        self.control.q().valid
    }

    /// The slot that issues in this cycle.
    #[inline]
    pub fn slot(&self, params: &L2Params) -> Option<Slot> {
        let Control { valid, row, allocating, .. } = *self.control.q();
        valid.then(|| {
            let operation = *self.operation.q();
            let extent = self.extents.read(params.bucket.wrap(operation.line) as usize);
            let reach = extent.value() as usize + usize::from(allocating.value());
            let rows = row.value() as usize + 1;
            Slot { operation, row, last: rows == params.rows || reach <= rows * params.lanes }
        })
    }

    #[inline]
    pub fn step(&mut self, issued: Option<&Slot>, queue: &mut MissQueue, ended: Option<Ended>, clear: Clear) {
        self.busy += u64::from(issued.is_some());
        if let Some(bucket) = clear.filter(|&bucket| bucket < self.extents.depth()) {
            self.extents.write(bucket, position(0));
        } else if let Some(Ended { bucket, extent, allocate }) = ended {
            self.extents.write(bucket, extent);
            self.control.d().allocating -= u5::new(allocate.into());
        }
        match issued {
            Some(slot) if !slot.last => self.control.d().row = position(slot.row() + 1),
            _ => self.next_operation(queue),
        }
    }

    #[inline]
    fn next_operation(&mut self, queue: &mut MissQueue) {
        let pending = self.control.q().pending;
        let must_pause = self.control.q().valid && self.operation.q().allocate;
        let d = self.control.d();
        d.row = position(0);
        if let Some(first) = pending.first_one() {
            let victims = self.victims.q();
            let line = victims[first];
            let mut caches = Mask::ZERO;
            for (cache, &victim) in victims.iter().enumerate() {
                caches.set(cache, pending[cache] && victim == line);
            }
            d.pending = Mask::new(pending.data & !caches.data);
            let Operation { is_data, arrival, .. } = *self.operation.q();
            *self.operation.d() =
                Operation { kind: Kind::Eviction, is_data, caches, line, arrival, ..Default::default() };
        } else if !must_pause && let Some((lookup, miss)) = queue.take() {
            d.valid = true;
            d.pending = miss.evicts;
            d.allocating += u5::new(lookup.allocate.into());
            *self.operation.d() = lookup;
            let caches = self.victims.q().len();
            self.victims.load(&miss.victims[..caches]);
        } else {
            d.valid = false;
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &L2Params) {
        let allocating = params.if_scanned(Width::holding(params.sram_latency + 3));
        probe.regs(
            self.control.q(),
            &[("row", params.row()), ("pending", params.l1_mask()), ("allocating", allocating)],
        );
        self.operation.q().probe(probe, params, "operation_q");
        for (cache, &line) in self.victims.q().iter().enumerate() {
            probe.element(
                format_args!("victim{cache}_q"),
                format_args!("victims_q[{cache}]"),
                params.line,
                line,
            );
        }
        probe.comparators(params.l1_mask().0 as usize, params.line);
        // A bucket of one row is read whole, whatever its extent.
        if params.rows > 1 {
            probe.storage("extents", Structure::L2Entries, |probe| self.extents.probe(probe));
            probe.comparators(1, params.extent());
            probe.adders(2, params.extent());
            probe.adders(1, allocating);
        }
        probe.stage("L2 issue", self.busy, 0);
    }
}
