//! One memory reference, and a run of them.

/// What a reference does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An instruction fetch.
    Fetch,
    /// A data read.
    Read,
    /// A data write.
    Write,
}

/// One access to consecutive bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The first byte.
    pub address: u64,
    /// At least 1, and the last byte does not wrap past the top of the address space.
    pub size: u32,
    /// Fetch, read or write.
    pub kind: Kind,
}

impl Reference {
    pub(crate) fn last_byte(self) -> u64 {
        self.address + u64::from(self.size - 1)
    }
}

/// Consecutive references of a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batch {
    /// In program order.
    pub references: Vec<Reference>,
    /// The processor cycle of each reference, never decreasing; empty when the trace has no timing.
    pub cycles: Vec<u64>,
}
