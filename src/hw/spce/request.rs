//! The pipeline register that carries a beat from stage to stage.

use super::params::StackParams;
use crate::hw::beats::Arrival;
use crate::hw::cells::{Pipeline, Width};
use crate::hw::probe::{Probe, Probed};

#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(arrival))]
pub struct Request {
    pub write: bool,
    /// The row of the stack that is read for it.
    pub row: u16,
    pub line: u64,
    pub arrival: Arrival,
}

impl Request {
    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams, valid: bool) {
        probe.reg("valid_q", Width::BIT, valid);
        let (write, row) = (params.if_written(Width::BIT), Width::indexing(params.rows));
        probe.members("request_q", self, &[("write", write), ("row", row), ("line", params.line)]);
    }
}

/// The requests that wait for the SRAMs, and then the one under evaluation with the rest of its stage.
pub fn probe_reads(
    probe: &mut dyn Probe,
    params: &StackParams,
    reads: &Pipeline<Request>,
    evaluated: impl FnOnce(&mut dyn Probe),
) {
    let stage =
        |probe: &mut dyn Probe, stage| reads.payload(stage).probe(probe, params, reads.is_valid(stage));
    for read in 0..params.sram_latency {
        probe.block("read", read, |probe| stage(probe, read));
    }
    probe.scope("evaluated", "g_evaluated", |probe| {
        stage(probe, params.sram_latency);
        evaluated(probe);
    });
}
