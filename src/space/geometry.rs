//! The shape of one cache and of one two-level hierarchy.

/// One cache. The derived order (line, sets, ways) is the order of configurations everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Geometry {
    pub line: u32,
    pub sets: u32,
    pub ways: u32,
}

impl Geometry {
    /// Capacity in bytes.
    pub fn size(self) -> u64 {
        u64::from(self.line) * u64::from(self.sets) * u64::from(self.ways)
    }
}

/// Split L1 caches over an exclusive L2, all of one line size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hierarchy {
    pub l1i: Geometry,
    pub l1d: Geometry,
    pub l2: Geometry,
}
