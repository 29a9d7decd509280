//! The pipeline register that carries a beat from stage to stage.

use super::params::StackParams;
use crate::hw::cells::Width;
use crate::hw::monitor::Born;
use crate::hw::probe::Probe;

#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub write: bool,
    /// The row of the stack that is read for it.
    pub row: u32,
    pub line: u64,
    pub born: Born,
}

impl Request {
    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams, valid: bool) {
        probe.reg("valid_q", Width::BIT, valid);
        probe.reg("line_q", params.line, self.line);
        probe.reg("write_q", params.if_written(Width::BIT), self.write);
        probe.reg("row_q", Width::indexing(params.rows), self.row);
    }
}
