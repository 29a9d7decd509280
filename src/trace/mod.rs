//! Trace readers: every format becomes one stream of references.
//!
//! `source` turns a path into plain bytes, `detect` names their format, `formats` parses them into a `Sink`,
//! `reader` cuts out the part that was asked for, and `stream` hands that out in batches.

mod detect;
mod formats;
mod options;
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

pub(crate) use formats::vcd::{Bus, Buses, Signal};
pub(crate) use options::{Radix, Stop, TraceFormat, TraceOptions};
pub use reference::{Batch, Kind, Reference};
pub(crate) use source::is_sample;
pub(crate) use stream::Observer;
pub use stream::Trace;
pub(crate) use summary::TraceSummary;
pub(crate) use survey::Survey;
pub(crate) use writer::OutputFormat;
