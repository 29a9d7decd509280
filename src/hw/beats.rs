//! What passes between the tap and an engine: beats one way, and the reason for refusing them the other.

use serde::Serialize;

use super::control::Clear;

/// The cycle in which a beat entered the tap. The model carries it beside the beat to measure latency, and it
/// takes no bits.
pub type Arrival = u64;

/// One processor cycle's beats, as addresses of the space's smallest line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beats {
    pub fetch: Option<u64>,
    pub data: Option<u64>,
    pub write: bool,
    pub arrival: Arrival,
}

/// What every unit of an engine gets in a cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct EngineInputs {
    pub beats: Beats,
    pub clear: Clear,
    /// A miss counts only if its set was full, since the stacks were emptied while the real cache was not.
    pub full_sets_only: bool,
}

/// The resource that made the tap fill up, and so stalled the processor or lost a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StallCause {
    /// The tap has one place, so it cannot take a cycle's beats while it passes on the last cycle's.
    TapDepth = 1,
    /// The tap passes on one beat in a cycle, and the processor made two.
    OneBeat,
    /// A stack is being searched one row at a time.
    StackRows,
    /// The miss queue is too shallow to keep L2 analysis at work.
    QueueDepth,
    /// L2 analysis does one lookup or eviction in a cycle, and the L1 misses need more.
    L2Operations,
    /// L2 analysis takes several cycles for an operation, because the bucket fills several rows.
    L2Rows,
}

impl StallCause {
    pub(crate) const ALL: [Self; 6] =
        [Self::TapDepth, Self::OneBeat, Self::StackRows, Self::QueueDepth, Self::L2Operations, Self::L2Rows];

    /// The values of the signal `stall_cause`.
    pub(crate) const SIGNAL_NAMES: &[&str] =
        &["NONE", "TAP_DEPTH", "ONE_BEAT", "STACK_ROWS", "QUEUE_DEPTH", "L2_OPERATIONS", "L2_ROWS"];

    /// Its position in `ALL`.
    pub(crate) fn index(self) -> usize {
        self as usize - 1
    }
}
