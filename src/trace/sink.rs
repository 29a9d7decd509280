//! Where parsers put what they find. Every reference is checked here.

use std::collections::BTreeMap;

use super::{Batch, Kind, Reference};

/// The largest reference in bytes.
pub const MAX_SIZE: u64 = 65_536;

/// Why a record cannot be used; the caller adds the place.
pub type Parsed<T> = Result<T, String>;

#[derive(Default)]
pub struct Sink {
    pub batch: Batch,
    pub unmodelled: BTreeMap<&'static str, u64>,
    /// At most one for each topic, so that they take bounded memory.
    pub warnings: BTreeMap<&'static str, String>,
}

impl Sink {
    pub fn len(&self) -> usize {
        self.batch.references.len()
    }

    pub fn push(&mut self, kind: Kind, address: u64, size: u64) -> Parsed<()> {
        if size == 0 {
            return Err("the size is zero".into());
        }
        if size > MAX_SIZE {
            return Err(format!("a size of {size} bytes is past the limit of {MAX_SIZE}"));
        }
        if address.checked_add(size - 1).is_none() {
            return Err(format!("{size} bytes at {address:#x} wrap past the top of the address space"));
        }
        self.batch.references.push(Reference { address, size: size as u32, kind });
        Ok(())
    }

    pub fn count_unmodelled(&mut self, what: &'static str) {
        *self.unmodelled.entry(what).or_default() += 1;
    }

    pub fn warn(&mut self, topic: &'static str, message: impl FnOnce() -> String) {
        self.warnings.entry(topic).or_insert_with(message);
    }
}
