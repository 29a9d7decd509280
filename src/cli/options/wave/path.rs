//! Lets the other outputs of a run keep clear of the waveform.

use std::path::Path;

impl super::WaveArgs {
    pub fn path(&self) -> Option<&Path> {
        self.vcd.as_deref()
    }
}
