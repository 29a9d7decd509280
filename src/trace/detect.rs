//! Tells the format of a trace from its start.

use clap::ValueEnum;

use super::formats::grammar;
use super::formats::lines::{Line, content, split_line};
use super::sink::Sink;
use super::source::Source;
use super::{TraceFormat, TraceOptions};
use crate::{Error, Result};

const SAMPLE_BYTES: usize = 16 << 10;

pub fn format(source: &mut Source, options: &TraceOptions, _sink: &mut Sink) -> Result<TraceFormat> {
    if let Some(format) = options.format {
        return Ok(format);
    }
    let is_whole = source.look_ahead(SAMPLE_BYTES)?;
    let mut text = source.available();
    let mut lines = Vec::new();
    while let Some((line, length)) = split_line(text, is_whole).filter(|_| lines.len() < 1000) {
        lines.extend(content(line));
        text = &text[length..];
    }
    let records = |format| {
        let (mut grammar, mut sink) = (grammar(format, options.radix), Sink::default());
        lines.iter().filter(|line| grammar.parse(line, &mut sink) == Ok(Line::Record)).count()
    };
    let best = TraceFormat::value_variants()
        .iter()
        .map(|&format| (records(format), format))
        .max_by_key(|best| best.0);
    match best {
        Some((1.., format)) => Ok(format),
        _ => Err(source
            .take_deferred()
            .unwrap_or_else(|| Error::input(&source.name, "not a trace in a known format"))),
    }
}
