//! One memory reference, and a run of them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Fetch,
    Read,
    Write,
}

/// `size` is at least 1 and the last byte does not wrap past the top of the address space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub address: u64,
    pub size: u32,
    pub kind: Kind,
}

impl Reference {
    pub fn last_byte(self) -> u64 {
        self.address + u64::from(self.size - 1)
    }
}

/// Consecutive references of a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Batch {
    pub references: Vec<Reference>,
    /// The processor cycle of each reference, never decreasing; empty when the trace has no timing.
    pub cycles: Vec<u64>,
}
