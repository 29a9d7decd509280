//! The pipeline register that carries a beat from stage to stage.

use super::params::StackParams;
use crate::hw::cells::Width;
use crate::hw::monitor::Born;
use crate::hw::probe::Probe;

#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub valid: bool,
    pub write: bool,
    /// The row of the stack that is read for it.
    pub row: u32,
    pub line: u64,
    pub born: Born,
}

impl Request {
    /// Takes the previous stage's request. The fields of a bubble are not clocked.
    #[inline]
    pub fn follow(&mut self, previous: &Self, flush: bool) {
        if previous.valid {
            *self = *previous;
        }
        self.valid = previous.valid && !flush;
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        probe.reg("valid_q", Width::BIT, self.valid);
        probe.reg("line_q", params.line, self.line);
        probe.reg("write_q", params.if_written(Width::BIT), self.write);
        probe.reg("row_q", Width::indexing(params.rows), self.row);
    }
}
