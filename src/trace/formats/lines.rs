//! What the line-by-line formats share: line ends, comments, titles and the place of an error.

use memchr::memchr2;

use super::Parser;
use super::fields::{Fields, is_numeric};
use crate::text::quote;
use crate::trace::TraceFormat;
use crate::trace::sink::{Parsed, Sink};
use crate::trace::source::Source;
use crate::{Error, Result};

pub const MAX_LINE_BYTES: usize = 1 << 20;
/// Lines of other text that may stand above the first record.
const MAX_TITLE_LINES: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Record,
    /// Belongs to the format, but is no record.
    Note,
    /// Does not start like anything in the format.
    Foreign,
}

pub trait Grammar: Send {
    /// The form of a record, for messages.
    fn form(&self) -> &'static str;

    /// Parses a line that is trimmed, and neither blank nor a comment.
    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<Line>;

    /// Whether the traced program's own output may stand between the records.
    fn shares_output(&self) -> bool {
        false
    }
}

/// The first line and the length of it with its end, unless more text may yet belong to either.
pub fn split_line(text: &[u8], is_last: bool) -> Option<(&[u8], usize)> {
    let Some(end) = memchr2(b'\n', b'\r', text) else {
        return (is_last && !text.is_empty()).then_some((text, text.len()));
    };
    match text[end..] {
        [b'\r', b'\n', ..] => Some((&text[..end], end + 2)),
        [b'\r'] if !is_last => None,
        _ => Some((&text[..end], end + 1)),
    }
}

/// A line without its margins; nothing for a blank line or a comment.
pub fn content(line: &[u8]) -> Option<&[u8]> {
    // Files that were joined have a byte-order mark in the middle.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    // 0x1a ends a DOS file.
    (!matches!(line, [] | [0x1a] | [b'#' | b';', ..] | [b'/', b'/', ..])).then_some(line)
}

/// A damaged first record must not pass for a title.
fn could_be_title(line: &[u8]) -> bool {
    let fields = || Fields(line).take(2);
    let is_word = |field: &[u8]| field.len() > 2 && !is_numeric(field);
    let is_address = |field: &[u8]| field.len() > 2 && is_numeric(field);
    !line.contains(&0) && fields().any(is_word) && !fields().any(is_address)
}

pub struct LineParser {
    source: Source,
    format: TraceFormat,
    grammar: Box<dyn Grammar>,
    lines: u64,
    titles: u32,
    seen_record: bool,
    is_last: bool,
}

impl LineParser {
    pub fn new(source: Source, format: TraceFormat, grammar: Box<dyn Grammar>) -> Self {
        Self { source, format, grammar, lines: 0, titles: 0, seen_record: false, is_last: false }
    }

    /// Parses the next line; false if there is no whole one in the buffer.
    fn parse_line(&mut self, sink: &mut Sink) -> Result<bool> {
        let text = self.source.available();
        let split = split_line(text, self.is_last);
        let number = self.lines + 1;
        let fail = |cause: String| Error::input(format!("{}:{number}", self.source.name), cause);
        if split.map_or(text.len().saturating_sub(1), |(line, _)| line.len()) > MAX_LINE_BYTES {
            return Err(fail("the line is longer than the limit of 1 MiB".into()));
        }
        let Some((line, length)) = split else { return Ok(false) };
        if let Some(line) = content(line) {
            let format = self.format;
            match self.grammar.parse(line, sink) {
                Err(cause) => return Err(fail(format!("{cause}, in the {format} record {}", quote(line)))),
                Ok(Line::Record) => self.seen_record = true,
                Ok(Line::Note) => {}
                Ok(Line::Foreign) if self.grammar.shares_output() => {
                    sink.count_unmodelled("other_output");
                    sink.warn("output", || {
                        format!("line {number} is the first that is no record: {}", quote(line))
                    });
                }
                Ok(Line::Foreign)
                    if !self.seen_record && self.titles < MAX_TITLE_LINES && could_be_title(line) =>
                {
                    self.titles += 1;
                    sink.count_unmodelled("title");
                    sink.warn("title", || format!("line {number} was taken for a title: {}", quote(line)));
                }
                Ok(Line::Foreign) => {
                    let form = self.grammar.form();
                    return Err(fail(format!("{} is no {format} record, which is `{form}`", quote(line))));
                }
            }
        }
        self.lines = number;
        self.source.consume(length);
        Ok(true)
    }
}

impl Parser for LineParser {
    fn fill(&mut self, sink: &mut Sink, wanted: usize) -> Result<bool> {
        while sink.len() < wanted {
            if !self.parse_line(sink)? {
                if self.is_last {
                    return Ok(false);
                }
                self.is_last = !self.source.read_more()?;
            }
        }
        Ok(true)
    }
}
