//! `--live` and `--no-live`, for the commands that time the tuner.

use super::ChipArg;
use cachetuner::{Live, Result};

#[derive(Clone, Debug, clap::Args)]
pub struct WaitingArgs {
    /// Make the processor wait for the misses of this cache: largest, or SIZE/LINE/WAYS such as 8k/32/4
    ///
    /// The cache must be in the space. Give INSTR,DATA for two different caches, L1I,L1D,L2 for a hierarchy, or a
    /// configuration's index. Without this the processor never waits, which is the worst case for the tuner.
    #[arg(long, value_name = "CONFIGURATION", help_heading = "Hardware")]
    live: Option<Live>,

    /// Let the processor never wait for a miss; with --chip it otherwise runs from the home configuration
    #[arg(long, conflicts_with = "live", help_heading = "Hardware")]
    no_live: bool,

    #[command(flatten)]
    chip: ChipArg,
}

impl WaitingArgs {
    /// The cache whose misses the processor waits for.
    pub fn live(&self) -> Result<Option<Live>> {
        if self.live.is_some() || self.no_live || self.chip.get()?.is_none() {
            return Ok(self.live.clone());
        }
        Ok(self.chip.home()?.or(Some(Live::Largest)))
    }
}
