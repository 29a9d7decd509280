//! Everything that one observation gave.

use super::check::Check;
use super::inventory::Inventory;
use super::shadow::Alternatives;
use super::timeline::Span;
use crate::hw::Params;
use crate::space::{Activity, Results};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Dropped,
    WideAddress,
    StackOverflow,
    L2Overflow,
    StampExhausted,
    CounterSaturated,
    Sampled,
}

impl Cause {
    /// For JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Dropped => "dropped",
            Self::WideAddress => "wide_address",
            Self::StackOverflow => "stack_overflow",
            Self::L2Overflow => "l2_overflow",
            Self::StampExhausted => "stamp_exhausted",
            Self::CounterSaturated => "counter_saturated",
            Self::Sampled => "sampled",
        }
    }
}

/// One reason why the results are not exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inexact {
    pub cause: Cause,
    /// How often it happened; for sampling, the sets for each one watched.
    pub count: u64,
    /// What happened, with the count.
    pub message: String,
    /// The flags that would cure it.
    pub cure: String,
}

/// Tuner cycles from a beat's entering the tap until its counters have changed, over every table update.
/// Beats that repeat the previous line update no table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Latency {
    pub mean: f64,
    /// Exact up to 2,048 cycles, and to 0.1% above.
    pub p99: u64,
    pub max: u64,
}

/// In tuner cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phases {
    /// Clearing the SRAMs, before the first beat. The processor runs on unobserved.
    pub clear: u64,
    /// From the first beat to the end of the processor's last cycle.
    pub observe: u64,
    /// From there until the results stand.
    pub drain: u64,
    /// From there until the configuration register holds the choice.
    pub select: u64,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The design as it was sized for the space.
    pub params: Params,
    /// Every reference fed, dropped ones too.
    pub activity: Activity,
    /// Read from the hardware's counters, and multiplied up if it sampled.
    pub results: Results,
    /// For each side, or for the hierarchy, the selector's pick as a position in that side's rows.
    /// Empty if the run was given no selection.
    pub choice: Vec<Option<usize>>,
    pub inexact: Vec<Inexact>,
    pub check: Option<Check>,
    pub phases: Phases,
    /// The length of the run with no tuner attached.
    pub processor_cycles: u64,
    /// Processor cycles.
    pub stall_cycles: u64,
    /// References that lost a beat.
    pub dropped: u64,
    pub beats: u64,
    /// The narrowest `address_bits` that holds every address of this trace.
    pub address_bits_needed: u32,
    pub latency: Latency,
    pub tap_timeline: Vec<Span>,
    pub inventory: Inventory,
    pub alternatives: Alternatives,
}

impl Outcome {
    pub fn is_exact(&self) -> bool {
        self.inexact.is_empty()
    }

    /// From the first beat until the results stand.
    pub fn cycles(&self) -> u64 {
        self.phases.observe + self.phases.drain
    }

    pub fn kept_up(&self) -> bool {
        self.stall_cycles == 0 && self.dropped == 0
    }

    /// An error if the run claims to be exact and software disagrees.
    pub fn verify(&self) -> Result<()> {
        const SHOWN: usize = 10;
        match &self.check {
            Some(check) if self.is_exact() && !check.mismatches.is_empty() => {
                let shown: String =
                    check.mismatches.iter().take(SHOWN).map(|one| format!("\n  {one}")).collect();
                Err(Error::Mismatch(format!(
                    "{} of {} counters differ{shown}",
                    check.mismatches.len(),
                    check.compared
                )))
            }
            _ => Ok(()),
        }
    }
}
