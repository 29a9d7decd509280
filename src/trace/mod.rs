//! Trace readers: every format becomes one stream of references.
//!
//! `source` turns a path into plain bytes, `detect` names their format, `formats` parses them into a `Sink`,
//! `reader` cuts out the part that was asked for, and `stream` hands that out in batches.

mod batch;
mod bus;
mod columns;
mod cores;
mod detect;
mod fold;
mod formats;
mod options;
mod ranges;
mod reader;
mod reference;
mod sink;
mod source;
mod stream;
mod summary;
mod survey;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use batch::kinds;
pub use batch::{Batch, Step};
pub use bus::{Bus, Buses, Signal};
pub use fold::Fold;
pub use options::{Radix, Stop, TraceFormat, TraceOptions};
pub use ranges::{AddressRange, Cacheable};
pub use reference::{Kind, Reference};
pub use source::is_sample;
pub(crate) use source::temporary_file;
pub use stream::{Observer, Trace};
pub use summary::TraceSummary;
pub use survey::{SideSurvey, Survey, survey};
pub use writer::OutputFormat;
