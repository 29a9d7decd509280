//! What a trace did to each configuration of a space.

use super::{Geometry, Hierarchy};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Instr,
    Data,
    Unified,
}

impl Side {
    pub fn name(self) -> &'static str {
        match self {
            Self::Instr => "instr",
            Self::Data => "data",
            Self::Unified => "unified",
        }
    }
}

/// References by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub fetches: u64,
    pub reads: u64,
    pub writes: u64,
}

impl Activity {
    pub fn references(self, side: Side) -> u64 {
        match side {
            Side::Instr => self.fetches,
            Side::Data => self.reads + self.writes,
            Side::Unified => self.fetches + self.reads + self.writes,
        }
    }

    /// The work that execution time is charged for: fetches, or data references in a trace that has none.
    pub fn instructions(self) -> u64 {
        if self.fetches > 0 { self.fetches } else { self.reads + self.writes }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CacheRow {
    pub side: Side,
    pub cache: Geometry,
    pub misses: u64,
    pub writebacks: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HierarchyRow {
    pub hierarchy: Hierarchy,
    pub l1i_misses: u64,
    pub l1d_misses: u64,
    pub l2_misses: u64,
    pub writebacks: u64,
}

/// One row for each configuration in the space's order; cache rows go side by side, instructions first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Results {
    Caches(Vec<CacheRow>),
    Hierarchies(Vec<HierarchyRow>),
}
