//! The parameters of one stack unit, and the format of its entries.

use super::request::Request;
use crate::hw::cells::Width;
use crate::hw::layers::Layer;
use crate::hw::probe::{Bits, Probe, Value};
use crate::space::{Geometry, Side};

pub const MAX_LAYERS: usize = 16;

/// The stacks of one side and one line size.
#[derive(Clone, Debug)]
pub struct StackParams {
    pub side: Side,
    pub caches: Vec<Geometry>,
    pub layers: Vec<Layer>,
    /// Bits to drop from the tap's address to get this line size's.
    pub shift: u32,
    pub line: Width,
    /// The low bits of a line address pick its stack.
    pub stack: Width,
    /// A stack is `rows` SRAM words of `lanes` entries.
    pub lanes: usize,
    pub rows: usize,
    pub sram_latency: usize,
    pub counter: Width,
    /// The top bits of a tag that name its sample group, if other groups' lines are to count as empty entries.
    pub group: Width,
    /// The verdict names the line that each cache evicts, for a second level.
    pub victims: bool,
}

/// One line in a stack. An empty entry is all zeros, and every entry below it is empty too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub tag: u64,
    /// The valid bit, and above it each layer's dirty level: how many of the layer's caches, counted from the
    /// widest, have the line dirty.
    pub state: u64,
}

impl Entry {
    #[inline]
    pub fn new(tag: u64, dirty: u64) -> Self {
        Self { tag, state: dirty << 1 | 1 }
    }

    #[inline]
    pub fn is_valid(self) -> bool {
        self.state & 1 == 1
    }

    #[inline]
    pub fn dirty(self) -> u64 {
        self.state >> 1
    }
}

impl StackParams {
    pub fn depth(&self) -> usize {
        self.lanes * self.rows
    }

    pub fn sram_depth(&self) -> usize {
        self.rows << self.stack.0
    }

    #[inline]
    pub fn sram_address(&self, request: &Request) -> usize {
        self.stack.wrap(request.line) as usize * self.rows + request.row as usize
    }

    #[inline]
    pub fn tag(&self) -> Width {
        Width(self.line.0 - self.stack.0)
    }

    /// The width of a field that only a side with writes has.
    #[inline]
    pub fn if_written(&self, width: Width) -> Width {
        if self.side == Side::Instr { Width(0) } else { width }
    }

    /// The width of a field that only a stack of several rows has.
    pub fn if_scanned(&self, width: Width) -> Width {
        if self.rows == 1 { Width(0) } else { width }
    }

    #[inline]
    pub fn dirty_level(&self, layer: &Layer) -> Width {
        self.if_written(Width::holding(layer.caches.len()))
    }

    pub fn dirty(&self) -> Width {
        Width(self.layers.iter().map(|layer| self.dirty_level(layer).0).sum())
    }

    pub fn entry(&self) -> Width {
        Width(self.tag().0 + 1 + self.dirty().0)
    }

    pub fn row(&self) -> Width {
        Width(self.entry().0 * self.lanes as u32)
    }

    /// Whether a search for `tag` passes over the entry or stops at it as at the bottom of the stack.
    #[inline]
    pub fn holds_line(&self, entry: Entry, tag: u64) -> bool {
        entry.is_valid() && (self.group.0 == 0 || (entry.tag ^ tag) >> (self.tag().0 - self.group.0) == 0)
    }

    pub fn pack(&self, entry: Entry) -> u128 {
        u128::from(entry.state) << self.tag().0 | u128::from(entry.tag)
    }

    pub fn pack_row(&self, row: &[Entry], bits: &mut Bits) {
        let width = self.entry();
        row.iter().for_each(|&entry| bits.push(width, self.pack(entry)));
    }

    /// A row register `entries_q`, lane by lane.
    pub fn probe_row(&self, probe: &mut dyn Probe, row: &[Entry]) {
        let width = self.entry();
        for (lane, &entry) in row.iter().enumerate() {
            let value = Value::Word(self.pack(entry));
            probe.field(format_args!("entry{lane}_q"), "entries_q", lane as u32 * width.0, width, value);
        }
    }
}
