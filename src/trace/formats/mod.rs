//! One parser for each format.

mod dinero;
pub mod fields;
mod lackey;
pub mod lines;

use super::sink::Sink;
use super::source::Source;
use super::{Radix, TraceFormat, TraceOptions};
use crate::Result;
use lines::{Grammar, LineParser};

pub trait Parser: Send {
    /// Parses whole records until the sink holds `wanted` references or more; false when the trace has ended.
    fn fill(&mut self, sink: &mut Sink, wanted: usize) -> Result<bool>;
}

pub fn parser(format: TraceFormat, source: Source, options: &TraceOptions) -> Result<Box<dyn Parser>> {
    Ok(Box::new(LineParser::new(source, format, grammar(format, options.radix))))
}

pub fn grammar(format: TraceFormat, radix: Option<Radix>) -> Box<dyn Grammar> {
    let hex = radix.unwrap_or(Radix::Hex);
    match format {
        TraceFormat::Din => Box::new(dinero::Din(hex)),
        TraceFormat::Xdin => Box::new(dinero::ExtendedDin(radix)),
        TraceFormat::Lackey => Box::new(lackey::Lackey),
    }
}
