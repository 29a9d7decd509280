//! Stage 2 for a stack of several rows: its SRAM, and the registers on both sides of it.
//!
//! A row that is read in cycle t is evaluated in cycle t + latency + 1, and its new value is written at the end of
//! the cycle after that. The unit takes one beat at a time, so no read can miss a write.

use super::entry::{Entry, pack_row, probe_row};
use super::params::StackParams;
use super::request::{Request, probe_reads};
use crate::hw::cells::{Clocked, DataReg, Pipeline, Ports, Reg, Sram, SramPins, WideReg, Width};
use crate::hw::datapath::Elaborated;
use crate::hw::probe::{Bits, Probe, Value};
use crate::hw::structure::Structure;

/// Evaluation's change to its row: `head` enters lane 0 and the lanes before `last` move down one.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub head: Entry,
    pub last: usize,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(writes))]
pub struct ScanStore {
    sram: Sram<Entry>,
    /// One stage for each cycle of the SRAM's latency, then the request under evaluation.
    requests: Pipeline<Request>,
    entries: WideReg<Entry>,
    writing: Reg<bool>,
    write_address: DataReg<usize>,
    write_row: WideReg<Entry>,
    writes: u64,
}

#[inline]
fn address(params: &StackParams, request: &Request) -> usize {
    params.stack_of(request.line) * params.rows + usize::from(request.row)
}

fn row_width(params: &StackParams) -> Width {
    Width(params.entry().0 * params.lanes as u32)
}

impl ScanStore {
    pub fn new(params: &StackParams) -> Elaborated<Self> {
        let (depth, latency) = (params.sram_depth(), params.sram_latency);
        Ok(Self {
            sram: Sram::try_new(depth, params.lanes, row_width(params), Ports::ReadAndWrite, latency)?,
            requests: Pipeline::new(latency + 1, Request::default()),
            entries: WideReg::new(params.lanes),
            writing: Reg::default(),
            write_address: DataReg::default(),
            write_row: WideReg::new(params.lanes),
            writes: 0,
        })
    }

    /// The request under evaluation, and its row.
    #[inline]
    pub fn evaluated(&self, params: &StackParams) -> Option<(&Request, &[Entry])> {
        self.requests.get(params.sram_latency).map(|request| (request, self.entries.q()))
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        !self.requests.is_empty() || *self.writing.q()
    }

    #[inline]
    fn written_address(&self, clear: Option<usize>) -> Option<usize> {
        match clear {
            Some(row) => (row < self.sram.depth()).then_some(row),
            None => self.writing.q().then_some(*self.write_address.q()),
        }
    }

    #[inline]
    pub fn step(
        &mut self,
        params: &StackParams,
        indexed: Option<&Request>,
        shift: Option<Shift>,
        flush: bool,
        clear: Option<usize>,
    ) {
        // Read
        if let Some(request) = indexed {
            self.sram.read(address(params, request));
            *self.requests.push() = *request;
        }
        if self.requests.is_valid(params.sram_latency - 1) {
            self.entries.load(self.sram.read_data());
        }
        if flush {
            self.requests.flush();
        }

        // Write-back
        if let Some(address) = self.written_address(clear) {
            match clear {
                Some(_) => self.sram.write(address).fill(Entry::default()),
                None => self.sram.write(address).copy_from_slice(self.write_row.q()),
            }
            self.writes += u64::from(clear.is_none());
        }
        *self.writing.d() = shift.is_some();
        if let Some(Shift { head, last }) = shift {
            *self.write_address.d() = address(params, self.requests.payload(params.sram_latency));
            let row = self.write_row.load(self.entries.q());
            row.copy_within(..last, 1);
            row[0] = head;
        }
    }

    pub fn probe(
        &self,
        probe: &mut dyn Probe,
        params: &StackParams,
        indexed: Option<&Request>,
        clear: Option<usize>,
    ) {
        let write_data = |bits: &mut Bits| match clear {
            Some(_) => bits.push(row_width(params), 0),
            None => pack_row(params, self.write_row.q(), bits),
        };
        let pins = SramPins {
            read: indexed.map(|request| address(params, request)),
            write: self.written_address(clear),
            write_data: Value::Wide(&write_data),
            read_data: Value::Wide(&|bits| pack_row(params, self.sram.read_data(), bits)),
        };
        probe.storage("sram", Structure::Stacks, |probe| self.sram.probe(probe, pins));
        probe_reads(probe, params, &self.requests, |probe| probe_row(probe, params, self.entries.q()));
        probe.scope("written0", "g_written", |probe| {
            probe.reg("valid_q", Width::BIT, *self.writing.q());
            probe.reg("address_q", Width::indexing(self.sram.depth()), *self.write_address.q());
            probe_row(probe, params, self.write_row.q());
        });
        probe.stage("read", self.sram.reads, 0);
        probe.stage("write-back", self.writes, 0);
    }
}
