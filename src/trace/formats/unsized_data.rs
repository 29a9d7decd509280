//! The formats that hold only data addresses, without sizes.

use super::fields::{Fields, is_comment, is_hex, is_numeric, number, strip_0x};
use super::lines::{Grammar, RowKind};
use crate::text::quote;
use crate::trace::reference::UNKNOWN_SIZE;
use crate::trace::sink::{Parsed, Sink};
use crate::trace::{Kind, Radix};

fn kind(label: Option<&[u8]>, read: &str, write: &str) -> Option<Kind> {
    let is = |name: &str| label.is_some_and(|label| label.eq_ignore_ascii_case(name.as_bytes()));
    is(read).then_some(Kind::Read).or(is(write).then_some(Kind::Write))
}

fn has_more(fields: &Fields) -> bool {
    fields.clone().next().is_some_and(|field| !is_comment(field))
}

/// With a second number, which of the two is the address would be a guess.
fn expect_end(mut fields: Fields) -> Parsed<RowKind> {
    match fields.next() {
        Some(field) if !is_comment(field) => Err(format!("unexpected {} after the address", quote(field))),
        _ => Ok(RowKind::Record),
    }
}

pub struct ReadWrite(pub Radix);

impl Grammar for ReadWrite {
    fn form(&self) -> &'static str {
        "r|w ADDRESS"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let Some(kind) = kind(fields.next(), "r", "w") else { return Ok(RowKind::Foreign) };
        sink.push(kind, fields.number("address", self.0)?, UNKNOWN_SIZE)?;
        expect_end(fields)
    }
}

/// The traces of courses on cache coherence.
pub struct CoreFirst(pub Radix);

impl Grammar for CoreFirst {
    fn form(&self) -> &'static str {
        "CORE r|w ADDRESS"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let core = fields.next().unwrap_or_default();
        let is_core = core.len() <= 3 && core.iter().all(u8::is_ascii_digit);
        let Some(kind) = kind(fields.next(), "r", "w").filter(|_| is_core) else {
            return Ok(RowKind::Foreign);
        };
        let address = fields.number("address", self.0)?;
        if sink.is_chosen_core(core)? {
            sink.push(kind, address, UNKNOWN_SIZE)?;
        }
        expect_end(fields)
    }
}

/// The traces of many university courses. The last column counts instructions, and is no size.
pub struct LoadStore(pub Radix);

impl Grammar for LoadStore {
    fn form(&self) -> &'static str {
        "l|s ADDRESS [COUNT]"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let Some(kind) = kind(fields.next(), "l", "s") else { return Ok(RowKind::Foreign) };
        sink.push(kind, fields.number("address", self.0)?, UNKNOWN_SIZE)?;
        if has_more(&fields) {
            fields.number("count", Radix::Decimal)?;
        }
        expect_end(fields)
    }
}

/// The traces of DRAM simulators, Ramulator 1 among them.
pub struct AddressFirst(pub Radix);

impl Grammar for AddressFirst {
    fn form(&self) -> &'static str {
        "ADDRESS R|W"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let address = fields.next().unwrap_or_default();
        let Some(kind) = kind(fields.next(), "r", "w").filter(|_| is_hex(address)) else {
            return Ok(RowKind::Foreign);
        };
        sink.push(kind, number(address, "address", self.0)?, UNKNOWN_SIZE)?;
        expect_end(fields)
    }
}

/// The output of Pin's `pinatrace` tool.
pub struct Pin;

impl Grammar for Pin {
    fn form(&self) -> &'static str {
        "IP: R|W ADDRESS"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let has_ip = fields.next().and_then(|ip| ip.strip_suffix(b":")).is_some_and(is_numeric);
        let Some(kind) = kind(fields.next(), "r", "w").filter(|_| has_ip) else {
            return Ok(RowKind::Foreign);
        };
        let address = fields.next().unwrap_or_default();
        let address = match address.split(|byte| b";,".contains(byte)).next().unwrap_or(address) {
            // How C's `%p` prints zero.
            b"(nil)" => 0,
            address => number(address, "address", Radix::Hex)?,
        };
        sink.push(kind, address, UNKNOWN_SIZE)?;
        Ok(RowKind::Record)
    }
}

/// Ramulator 2's load-store trace.
pub struct Ramulator(pub Radix);

impl Grammar for Ramulator {
    fn form(&self) -> &'static str {
        "LD|ST ADDRESS"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        let Some(kind) = kind(fields.next(), "ld", "st") else { return Ok(RowKind::Foreign) };
        let written = fields.next().unwrap_or_default();
        let address = number(written, "address", self.0).map_err(|cause| match self.0 {
            Radix::Decimal if strip_0x(written).is_none() && is_numeric(written) => {
                cause + " (the option `radix=hex` reads hex without 0x)"
            }
            _ => cause,
        })?;
        if self.0 == Radix::Decimal && matches!(written, [b'0', b'0'..=b'9', ..]) {
            sink.warn("radix", || {
                format!("{} was read as decimal; the option `radix=hex` reads hex", quote(written))
            });
        }
        sink.push(kind, address, UNKNOWN_SIZE)?;
        expect_end(fields)
    }
}

/// Ramulator 1's CPU trace. The first column counts the instructions that do not touch memory.
pub struct Ramulator1;

impl Grammar for Ramulator1 {
    fn form(&self) -> &'static str {
        "COUNT READ-ADDRESS [WRITE-BACK-ADDRESS]` or `COUNT ADDRESS R|W"
    }

    fn parse(&mut self, line: &[u8], sink: &mut Sink) -> Parsed<RowKind> {
        let mut fields = Fields(line);
        if fields.number("count", Radix::Decimal).is_err() {
            return Ok(RowKind::Foreign);
        }
        let address = fields.number("address", Radix::Decimal)?;
        // The form for simulated caches, in which no cache has filtered the references.
        let labelled = kind(fields.clone().next(), "r", "w");
        sink.push(labelled.unwrap_or(Kind::Read), address, UNKNOWN_SIZE)?;
        if labelled.is_some() {
            fields.next();
        } else if has_more(&fields) {
            sink.push(Kind::Write, fields.number("write-back address", Radix::Decimal)?, UNKNOWN_SIZE)?;
        }
        expect_end(fields)
    }
}
