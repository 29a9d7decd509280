//! Energy and time as weighted sums of counts: the form that the on-chip selector evaluates.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Objective {
    #[default]
    Energy,
    Time,
    EnergyDelay,
}

impl Objective {
    pub fn name(self) -> &'static str {
        match self {
            Self::Energy => "energy",
            Self::Time => "time",
            Self::EnergyDelay => "energy-delay",
        }
    }
}

/// Non-negative weights for one configuration; `instructions` is `Activity::instructions`.
///
/// One cache, whichever side it serves (a fetch counts as a read):
/// - `energy_nj`: instructions, reads, writes, misses, write-backs
/// - `cycles`: instructions, misses, write-backs
///
/// One hierarchy:
/// - `energy_nj`: instructions, fetches, reads, writes, L1I misses, L1D misses, L2 misses, write-backs
/// - `cycles`: instructions, L1I misses, L1D misses, L2 misses, write-backs
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// False for a configuration that may not be chosen: over the size limit, or without the figures that it needs.
    pub allowed: bool,
    pub energy_nj: Vec<f64>,
    pub cycles: Vec<f64>,
}

/// Everything the selector is programmed with.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    pub objective: Objective,
    /// Most misses (L2 misses for a hierarchy) per reference of the side, from 0 to 1.
    pub miss_rate_limit: Option<f64>,
    /// One for each cache or hierarchy, in the space's order.
    pub weights: Vec<Weights>,
}
