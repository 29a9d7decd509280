//! The kinds of storage in a tuner, by which its bits, area and energy are broken down.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Structure {
    Stacks,
    L2Entries,
    BlankLabels,
    Counters,
    Pipeline,
    Tap,
    MissQueues,
    Coefficients,
    Advantages,
    Selector,
    Control,
}

impl Structure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Stacks => "stacks",
            Self::L2Entries => "L2 entries",
            Self::BlankLabels => "blank labels",
            Self::Counters => "counters",
            Self::Pipeline => "pipeline registers",
            Self::Tap => "tap",
            Self::MissQueues => "miss queues",
            Self::Coefficients => "coefficients",
            Self::Advantages => "advantages",
            Self::Selector => "selector",
            Self::Control => "control",
        }
    }
}

/// A store of limited size whose peak use is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Buffer {
    Tap,
    BeatQueue,
    Stack,
    MissQueue,
    L2Bucket,
}

impl Buffer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tap => "tap",
            Self::BeatQueue => "beat queue",
            Self::Stack => "stack",
            Self::MissQueue => "miss queue",
            Self::L2Bucket => "L2 bucket",
        }
    }
}
