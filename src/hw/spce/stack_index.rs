//! Stage 1: takes a beat's line address, which indexes the stacks. A beat that repeats the previous line changes no
//! stack and no counter, so it ends here. A one-row stack takes a beat every cycle. A longer one has its rows read
//! one a cycle until evaluation ends the pass, and takes no beat until then.

use super::params::StackParams;
use super::request::Request;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::Probe;

/// What a scan does after this cycle. A one-row stack has no scan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pass {
    #[default]
    Continues,
    Again,
    Finished,
}

#[derive(Clone, Copy, Debug, Default)]
struct Control {
    valid: bool,
    /// The request's line is one of this observation.
    seen: bool,
    scanning: bool,
}

#[derive(Clone, Debug, Default, Clocked)]
#[clocked(skip(stalled))]
pub struct StackIndex {
    control: Reg<Control>,
    request: DataReg<Request>,
    stalled: u64,
}

impl StackIndex {
    #[inline]
    pub fn request(&self) -> Option<&Request> {
        self.control.q().valid.then_some(self.request.q())
    }

    #[inline]
    pub fn ready(&self) -> bool {
        !self.control.q().scanning
    }

    /// False for the previous line again, unless this is the first write to it.
    #[inline]
    pub fn admits(&self, request: &Request) -> bool {
        debug_assert!(self.ready(), "a beat arrived during a scan");
        let previous = self.request.q();
        !(self.control.q().seen & (request.line == previous.line) & (!request.write | previous.write))
    }

    #[inline(always)]
    pub fn step(&mut self, params: &StackParams, admitted: Option<&Request>, pass: Pass, clear: bool) {
        let q = *self.control.q();
        let d = self.control.d();
        if let Some(&request) = admitted {
            *d = Control { valid: true, seen: true, scanning: params.rows > 1 };
            *self.request.d() = request;
        } else if q.scanning {
            self.stalled += 1;
            let row = self.request.q().row;
            let more_rows = pass == Pass::Continues && q.valid && usize::from(row) + 1 < params.rows;
            d.valid = more_rows || pass == Pass::Again;
            d.scanning = pass != Pass::Finished;
            if d.valid {
                self.request.d().row = if more_rows { row + 1 } else { 0 };
            }
        } else {
            d.valid = false;
        }
        d.seen &= !clear;
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams, beats: u64) {
        let q = self.control.q();
        self.request.q().probe(probe, params, q.valid);
        probe.reg("seen_q", Width::BIT, q.seen);
        probe.reg("scanning_q", Width((params.rows > 1).into()), q.scanning);
        probe.comparators(1, params.line);
        probe.adders(1, Width::indexing(params.rows));
        probe.stage("index", beats, self.stalled);
    }
}
