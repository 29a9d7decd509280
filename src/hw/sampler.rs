//! Set sampling. Some address bits index every cache of the space; only beats whose value there equals
//! `group_q` pass. Those bits then move to the top of the tag, so the engine behind needs a fraction of the
//! sets, and a new group replaces the old one's lines with no clearing.

use arbitrary_int::{u6, u31};

use super::cells::{Clocked, Reg, Width};
use super::probe::{Probe, Probed};
use super::tap_params::Sampling;

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Regs {
    group: u6,
    /// References since the group changed.
    phase: u31,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, position, line))]
pub struct Sampler {
    params: Sampling,
    /// Where the group sits in a line address, and that address's width.
    position: u32,
    line: Width,
    regs: Reg<Regs>,
}

impl Sampler {
    pub fn new(params: Sampling, position: u32, line: Width) -> Self {
        Self { params, position, line, regs: Reg::default() }
    }

    /// The address for the engine, if the line is in the group.
    pub fn pass(&self, line: u64) -> Option<u64> {
        let bits = self.params.bits;
        let group = bits.wrap(line >> self.position);
        let rest = line >> (self.position + bits.0) << self.position | Width(self.position).wrap(line);
        (group == u64::from(self.regs.q().group)).then_some(group << (self.line.0 - bits.0) | rest)
    }

    /// True if the period ends, so that the next group follows.
    pub fn step(&mut self, clear: bool, references: u32) -> bool {
        let q = *self.regs.q();
        let regroups = self.params.period > 0 && q.phase.value() + references >= self.params.period;
        *self.regs.d() = if clear || self.params.period == 0 {
            Regs::default()
        } else if regroups {
            Regs { group: u6::new(self.params.bits.wrap(u64::from(q.group) + 1) as u8), phase: u31::new(0) }
        } else {
            Regs { phase: q.phase + u31::new(references), ..q }
        };
        regroups
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let phase = Width::holding(self.params.period as usize);
        probe.regs(self.regs.q(), &[("group", self.params.bits), ("phase", phase)]);
        probe.comparators(2, self.params.bits);
        probe.comparators(1, phase);
        probe.adders(1, phase);
    }
}
