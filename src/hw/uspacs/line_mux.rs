//! Lets several line sizes share one side's stack unit. A beat becomes one pass for each line size at which it does not
//! repeat the last beat. Each size has sets of its own, which the top bits of the index tell apart.
//! A beat that finds the queue full is dropped, so the processor is never held.

use bitvec::array::BitArray;

use super::params::HierarchyParams;
use crate::hw::beats::Arrival;
use crate::hw::cells::{Clocked, DataReg, Fifo, Reg, Width};
use crate::hw::probe::{Probe, Probed};
use crate::hw::structure::Buffer;
use crate::space::Side;

/// One bit for each line size.
type Sizes = BitArray<u32>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Beat {
    pub line: u64,
    pub write: bool,
    pub arrival: Arrival,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Control {
    /// The last beat is one of this observation.
    seen: bool,
    /// The passes that the head has had.
    done: Sizes,
}

#[derive(Clone, Copy, Debug, Default)]
struct Last {
    line: u64,
    /// The sizes at which its line has been written since another line was used.
    written: Sizes,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(line, writes, peak))]
pub struct LineMux {
    fifo: Fifo<(Beat, Sizes)>,
    control: Reg<Control>,
    last: DataReg<Last>,
    line: Width,
    writes: bool,
    peak: usize,
}

impl LineMux {
    pub fn new(params: &HierarchyParams, side: usize, depth: usize) -> Self {
        let sizes = params.groups.len() as u32;
        let line = Width(params.instr.line.0 - u32::from(sizes > 1));
        let writes = params.l1(side).side == Side::Data;
        let fifo = Fifo::new(depth, Width(line.0 + sizes + u32::from(writes)));
        Self { fifo, control: Reg::default(), last: DataReg::default(), line, writes, peak: 0 }
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        self.fifo.count() > 0
    }

    /// Takes a beat from the tap. True if it is dropped.
    #[inline]
    pub fn take(&mut self, params: &HierarchyParams, beat: Option<Beat>, clear: bool) -> bool {
        self.control.d().seen &= !clear;
        let Some(mut beat) = beat else { return false };
        beat.line >>= params.shift;
        let last = *self.last.q();
        let (mut needed, mut written) = (Sizes::ZERO, Sizes::ZERO);
        for size in 0..params.groups.len() {
            let same = self.control.q().seen && (beat.line ^ last.line) >> params.size_shift(size) == 0;
            let was_written = same && last.written[size];
            needed.set(size, !same || (beat.write && !was_written));
            written.set(size, beat.write || was_written);
        }
        if needed.data == 0 || self.fifo.is_full() {
            return needed.data != 0;
        }
        self.fifo.push((beat, needed));
        self.peak = self.peak.max(self.fifo.count() + 1);
        self.control.d().seen = true;
        *self.last.d() = Last { line: beat.line, written };
        false
    }

    /// Gives the stack unit the head's next pass. Call this only if the unit is ready.
    #[inline]
    pub fn issue(&mut self, params: &HierarchyParams) -> Option<Beat> {
        let &(beat, needed) = self.fifo.head()?;
        let mut done = self.control.q().done;
        let size = (0..params.groups.len()).find(|&size| needed[size] && !done[size])?;
        done.set(size, true);
        if done.data == needed.data {
            done = Sizes::ZERO;
            self.fifo.pop();
        }
        self.control.d().done = done;
        if params.groups.len() == 1 {
            return Some(beat);
        }
        let (index, shift) = (Width(params.size_index.0 - 1), params.size_shift(size));
        let set = Width(shift).mask() << (index.0 + 1 - shift) | index.wrap(beat.line) >> shift;
        Some(Beat { line: beat.line >> index.0 << (index.0 + 1) | set, ..beat })
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &HierarchyParams) {
        let sizes = Width(params.groups.len() as u32);
        probe.regs(self.control.q(), &[("done", sizes)]);
        probe.reg("last_q", self.line, self.last.q().line);
        if self.writes {
            probe.reg("written_q", sizes, self.last.q().written.data);
        }
        probe.module("fifo", |probe| self.fifo.probe(probe));
        probe.comparators(1, self.line);
        probe.occupancy(Buffer::BeatQueue, self.peak, self.fifo.depth());
    }
}
