//! An entry of a stack of several rows, whose order is the order of use.

use super::dirty::Dirty;
use super::params::StackParams;
use crate::hw::cells::Width;
use crate::hw::probe::{Bits, Probe};

/// An empty entry is all zeros, and every entry below it is empty too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub tag: u64,
    pub valid: bool,
    pub dirty: Dirty,
}

impl Entry {
    pub fn pack(&self, params: &StackParams) -> u128 {
        let state = u128::from(self.dirty.pack(params)) << 1 | u128::from(self.valid);
        state << params.tag().0 | u128::from(self.tag)
    }
}

pub fn pack_row(params: &StackParams, row: &[Entry], bits: &mut Bits) {
    let width = params.entry();
    bits.extend(row.iter().map(|entry| (width, entry.pack(params))));
}

/// A row register `entries_q`, lane by lane.
pub fn probe_row(probe: &mut dyn Probe, params: &StackParams, row: &[Entry]) {
    let width = params.entry();
    let fields = [("tag", params.tag()), ("valid", Width::BIT), ("dirty", params.dirty())];
    for (lane, entry) in row.iter().enumerate() {
        let rtl = format_args!("entries_q[{}+:{}]", lane as u32 * width.0, width.0);
        probe.element(format_args!("entry{lane}_q"), rtl, width, entry.pack(params));
        probe.fields(&fields[..2 + usize::from(params.writes_back)]);
    }
}
