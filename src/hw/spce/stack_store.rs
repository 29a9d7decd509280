//! Stages 2 and 4: stack read and stack write-back, around the stack SRAM.
//!
//! A row read in cycle t is in `entries_q` in cycle t + latency + 1, and its new value is written at the end
//! of the cycle after that. With one-row stacks, beats follow each other too closely to see these writes, so
//! the newest copy of a row is bypassed: from conflict evaluation, or from the last latency + 1 write-backs.

use super::params::{Entry, StackParams};
use super::request::Request;
use crate::hw::cells::{Ports, Reg, Sram, SramPins, WideReg, Width, clocked};
use crate::hw::control::Clear;
use crate::hw::probe::{Bits, Probe, Value};

/// Conflict evaluation's change to its row: `head` enters lane 0 and the lanes before `last` move down one.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub head: Entry,
    pub last: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Target {
    valid: bool,
    address: usize,
}

#[derive(Debug)]
struct Written {
    target: Reg<Target>,
    entries: WideReg<Entry>,
}
clocked!(Written: target, entries);

#[derive(Debug)]
pub struct StackStore {
    sram: Sram<Entry>,
    /// The requests whose rows are on their way out of the SRAM, newest first.
    reading: Vec<Reg<Request>>,
    request: Reg<Request>,
    entries: WideReg<Entry>,
    /// The write-back register, then the earlier write-backs that the bypass needs.
    written: Vec<Written>,
    reads: u64,
    writes: u64,
}
clocked!(StackStore: sram, reading, request, entries, written);

impl StackStore {
    pub fn new(params: &StackParams) -> Self {
        let (lanes, latency) = (params.lanes, params.sram_latency);
        let history = if params.rows == 1 { latency } else { 0 };
        Self {
            sram: Sram::new(params.sram_depth(), lanes, params.row(), Ports::ReadAndWrite, latency),
            reading: (0..latency).map(|_| Reg::default()).collect(),
            request: Reg::default(),
            entries: WideReg::new(lanes),
            written: (0..=history)
                .map(|_| Written { target: Reg::default(), entries: WideReg::new(lanes) })
                .collect(),
            reads: 0,
            writes: 0,
        }
    }

    /// The request under evaluation, and its row.
    #[inline]
    pub fn evaluated(&self) -> (&Request, &[Entry]) {
        (self.request.q(), self.entries.q())
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        self.request.q().valid
            || self.written[0].target.q().valid
            || self.reading.iter().any(|stage| stage.q().valid)
    }

    pub fn has_history(&self) -> bool {
        self.written.iter().any(|written| written.target.q().valid)
    }

    #[inline]
    fn write_address(&self, clear: Clear) -> Option<usize> {
        let target = self.written[0].target.q();
        clear.filter(|&row| row < self.sram.depth()).or(target.valid.then_some(target.address))
    }

    #[inline]
    pub fn step(
        &mut self,
        params: &StackParams,
        selected: &Request,
        shift: Option<Shift>,
        flush: bool,
        clear: Clear,
    ) {
        if selected.valid {
            self.reads += 1;
            self.sram.read(params.sram_address(selected.line, selected.row as usize));
        }
        let mut arriving = *selected;
        for stage in &mut self.reading {
            stage.d().follow(&arriving, flush);
            arriving = *stage.q();
        }
        self.request.d().follow(&arriving, flush);
        self.write_back(params, shift, clear);
        if arriving.valid {
            self.bypass(params, params.sram_address(arriving.line, arriving.row as usize), shift.is_some());
        }
    }

    #[inline]
    fn write_back(&mut self, params: &StackParams, shift: Option<Shift>, clear: Clear) {
        if let Some(address) = self.write_address(clear) {
            match clear {
                Some(_) => self.sram.write(address).fill(Entry::default()),
                None => self.sram.write(address).copy_from_slice(self.written[0].entries.q()),
            }
            self.writes += u64::from(clear.is_none());
        }
        for age in 1..self.written.len() {
            let [newer, older] = &mut self.written[age - 1..=age] else { unreachable!() };
            older.target.d().valid = newer.target.q().valid;
            if newer.target.q().valid {
                older.target.d().address = newer.target.q().address;
                older.entries.load(newer.entries.q());
            }
        }
        let (request, newest) = (self.request.q(), &mut self.written[0]);
        newest.target.d().valid = shift.is_some();
        if let Some(Shift { head, last }) = shift {
            newest.target.d().address = params.sram_address(request.line, request.row as usize);
            let entries = newest.entries.load(self.entries.q());
            entries[1..=last].copy_from_slice(&self.entries.q()[..last]);
            entries[0] = head;
        }
    }

    #[inline]
    fn bypass(&mut self, params: &StackParams, address: usize, shifted: bool) {
        let (evaluated, bypassed) = (self.request.q(), params.rows == 1);
        let holds = |written: &&Written| written.target.q().valid && written.target.q().address == address;
        if bypassed && evaluated.valid && params.sram_address(evaluated.line, 0) == address {
            if shifted {
                self.entries.load(self.written[0].entries.next());
            }
        } else if bypassed && let Some(written) = self.written.iter().find(holds) {
            self.entries.load(written.entries.q());
        } else {
            self.entries.load(self.sram.read_data());
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams, selected: &Request, clear: Clear) {
        let write_data = |bits: &mut Bits| match clear {
            Some(_) => bits.0.resize(params.row().0 as usize, false),
            None => params.pack_row(self.written[0].entries.q(), bits),
        };
        let pins = SramPins {
            read: selected.valid.then(|| params.sram_address(selected.line, selected.row as usize)),
            write: self.write_address(clear),
            write_data: Value::Wide(&write_data),
            read_data: Value::Wide(&|bits| params.pack_row(self.sram.read_data(), bits)),
        };
        probe.module("sram", |probe| self.sram.probe(probe, pins));
        for (age, stage) in self.reading.iter().enumerate() {
            probe.scope(format_args!("read{age}"), format_args!("g_read[{age}]"), |probe| {
                stage.q().probe(probe, params);
            });
        }
        probe.scope(format_args!("evaluated"), format_args!("g_evaluated"), |probe| {
            self.request.q().probe(probe, params);
            params.probe_row(probe, self.entries.q());
        });
        for (age, written) in self.written.iter().enumerate() {
            probe.scope(format_args!("written{age}"), format_args!("g_written[{age}]"), |probe| {
                probe.reg("valid_q", Width::BIT, written.target.q().valid);
                probe.reg("address_q", Width::indexing(self.sram.depth()), written.target.q().address);
                params.probe_row(probe, written.entries.q());
            });
        }
        if params.rows == 1 {
            probe.comparators(self.written.len() + 1, params.stack);
        }
        probe.stage("read", self.reads, 0);
        probe.stage("write-back", self.writes, 0);
    }
}
