//! Stage 1: line address and stack select. A beat that repeats the previous line changes no stack and no
//! counter, so it ends here. A one-row stack takes a beat every cycle. A longer one has its rows read one a
//! cycle until conflict evaluation ends the pass, and takes no beat until then.

use super::conflict_eval::Pass;
use super::params::StackParams;
use super::request::Request;
use crate::hw::cells::{Reg, Width, clocked};
use crate::hw::probe::Probe;

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    valid: bool,
    request: Request,
    /// `request.line` is a line of this observation.
    seen: bool,
    busy: bool,
}

#[derive(Debug, Default)]
pub struct StackSelect {
    regs: Reg<Regs>,
    awake: bool,
    beats: u64,
    stalled: u64,
}
clocked!(StackSelect, if awake: regs);

impl StackSelect {
    #[inline]
    pub fn request(&self) -> Option<&Request> {
        self.regs.q().valid.then_some(&self.regs.q().request)
    }

    #[inline]
    pub fn ready(&self) -> bool {
        !self.regs.q().busy
    }

    /// The repeat filter: true if the beat must go down the pipeline.
    #[inline]
    pub fn admits(&mut self, line: u64, write: bool) -> bool {
        let q = self.regs.q();
        debug_assert!(!q.busy, "a beat arrived during a scan");
        self.beats += 1;
        !(q.seen && line == q.request.line && (!write || q.request.write))
    }

    #[inline]
    pub fn step(&mut self, params: &StackParams, admitted: Option<&Request>, pass: Pass, clear: bool) {
        let q = *self.regs.q();
        if !(admitted.is_some() || q.valid || q.busy || clear) {
            return;
        }
        self.awake = true;
        let d = self.regs.d();
        self.stalled += u64::from(q.busy);
        if let Some(&request) = admitted {
            *d = Regs { valid: true, request, seen: true, busy: params.rows > 1 };
        } else if pass == Pass::Again {
            (d.valid, d.request.row) = (true, 0);
        } else if pass == Pass::Finished {
            (d.valid, d.busy) = (false, false);
        } else if q.valid && q.request.row as usize + 1 < params.rows {
            d.request.row = q.request.row + 1;
        } else {
            d.valid = false;
        }
        d.seen &= !clear;
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let q = self.regs.q();
        q.request.probe(probe, params, q.valid);
        probe.reg("seen_q", Width::BIT, q.seen);
        probe.reg("busy_q", params.if_scanned(Width::BIT), q.busy);
        probe.comparators(1, params.line);
        probe.adders(1, Width::indexing(params.rows));
        probe.stage("select", self.beats, self.stalled);
    }
}
