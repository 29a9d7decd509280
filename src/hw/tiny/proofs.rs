//! Passes home's misses to the ledger. A dropped touch can make one later hit look like a miss, so it cancels one. Each
//! line of the cache can mislead only once, so however much is dropped or lost, the debt need not exceed their number.

use super::params::TinyParams;
use crate::hw::cells::{Clocked, Reg, Width};
use crate::hw::probe::{Probe, Role, Value};

/// More than the touches that can be on their way when one is dropped.
const UNDER_WAY: u32 = 8;

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(most))]
pub struct Proofs {
    most: u32,
    /// Of each port.
    debts: Reg<[u32; 2]>,
    /// The side on which home seemed to miss in the last cycle.
    missed: Reg<Option<usize>>,
}

impl Proofs {
    pub fn new(params: &TinyParams) -> Self {
        let lines = ((params.audit_word() * params.entries) as u32) << params.stack.0;
        Self { most: lines.max(2 * UNDER_WAY) + UNDER_WAY, debts: Reg::default(), missed: Reg::default() }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.missed.q().is_none()
    }

    /// `home_miss` is the side on which home seems to miss. Returns the one on which it certainly did in the last cycle.
    pub fn step(
        &mut self,
        params: &TinyParams,
        dropped: [bool; 2],
        lost: bool,
        home_miss: Option<usize>,
    ) -> Option<usize> {
        let (debts, missed) = (*self.debts.q(), *self.missed.q());
        let owes = [0, 1].map(|port| debts[port] != 0 && missed == Some(params.side_of(port).unwrap_or(0)));
        let pays = [owes[0], owes[1] && !owes[0]];
        *self.debts.d() = [0, 1].map(|port| match debts[port] {
            _ if lost => self.most,
            debt => self.most.min(debt + u32::from(dropped[port]) - u32::from(pays[port])),
        });
        *self.missed.d() = home_miss;
        missed.filter(|_| owes == [false; 2])
    }

    pub fn probe(&self, probe: &mut dyn Probe, sides: usize) {
        let width = Width::holding(self.most as usize);
        for (port, name) in ["fetch", "data"].into_iter().enumerate() {
            let debt = Value::Word(self.debts.q()[port].into());
            probe.part(
                Role::Register,
                format_args!("{name}_debt_q"),
                format_args!("debts_q[{port}]"),
                width,
                debt,
            );
        }
        probe.reg("missed_q", Width(sides as u32), self.missed.q().map_or(0_u8, |side| 1 << side));
        probe.adders(2, width);
    }
}
