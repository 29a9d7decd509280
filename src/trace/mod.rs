//! Trace readers: every format becomes one stream of references.

mod reference;

pub(crate) use reference::{Batch, Kind, Reference};
