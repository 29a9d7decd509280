//! What travels down the second level's pipeline.

use arbitrary_int::u17;
use bitvec::array::BitArray;

use super::params::L2Params;
use crate::hw::beats::Arrival;
use crate::hw::cells::Width;
use crate::hw::probe::{Probe, Probed};

/// One bit for each kept L1 cache of a side, or for each lane of a row.
pub type Mask = BitArray<u64>;

/// A row of a bucket, or a number of its entries.
pub type Position = u17;

#[inline(always)]
pub fn position(value: usize) -> Position {
    Position::new(value as u32)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
pub enum Kind {
    /// Some L1 caches missed the line and look for it in L2, or the line is written.
    #[default]
    Lookup,
    /// Some L1 caches evict the line, and it enters L2.
    Eviction,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(arrival))]
pub struct Operation {
    pub kind: Kind,
    pub is_data: bool,
    pub write: bool,
    /// No L1 cache held the line, so it may need an entry.
    pub allocate: bool,
    /// The L1 caches that missed the line, or that evict it.
    pub caches: Mask,
    pub line: u64,
    pub arrival: Arrival,
}

impl Operation {
    /// `variable` is the structure that holds it in the RTL.
    pub fn probe(&self, probe: &mut dyn Probe, params: &L2Params, variable: &str) {
        probe.members(variable, self, &[("caches", params.l1_mask()), ("line", params.line)]);
    }
}

/// One cycle of an operation: its work on one row of its bucket.
#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(operation))]
pub struct Slot {
    pub operation: Operation,
    pub row: Position,
    pub last: bool,
}

impl Slot {
    #[inline(always)]
    pub fn row(&self) -> usize {
        self.row.value() as usize
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &L2Params, valid: bool) {
        probe.reg("valid_q", Width::BIT, valid);
        self.operation.probe(probe, params, "slot_q.operation");
        probe.members("slot_q", self, &[("row", params.row()), ("last", params.if_scanned(Width::BIT))]);
    }
}
