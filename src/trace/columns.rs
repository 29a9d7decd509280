//! Checks that the columns of a trace of bare numbers mean what its format says, since a similar file can pass for it.

use std::collections::BTreeSet;

use super::formats::fields::{Fields, is_hex, is_numeric, strip_0x, value};
use super::sink::{Parsed, Sink};
use super::{Radix, TraceFormat, TraceOptions};

/// So many different hex addresses without one letter among them are no accident.
const SURELY_NOT_HEX: usize = 32;
const WHICH_RADIX: &str = "say which they are with the option `radix=decimal` or the option `radix=hex`";

/// Ramulator 1's rows are din's, but for counts above din's labels and decimal addresses of 64-byte lines.
pub fn is_ramulator1(sample: &[&[u8]], options: &TraceOptions) -> Parsed<bool> {
    const HIGHEST_DIN_LABEL: u64 = 5;
    let decimal = |field: &[u8]| value(field, Radix::Decimal).filter(|_| !matches!(field, [b'0', _, ..]));
    let record = |row: &&[u8]| match Fields(row).take(4).map(decimal).collect::<Option<Vec<_>>>()?[..] {
        [count, address] | [count, address, (4096..)] => Some((count, address)),
        _ => None,
    };
    if is_unfiltered(sample) {
        return Ok(true);
    }
    let records: Vec<_> = sample.iter().filter_map(record).collect();
    let others = sample.iter().filter(|row| row[0].is_ascii_digit()).count() - records.len();
    // A few damaged rows are left for the parser to name.
    if options.radix.is_some() || records.len() <= 2 * others || 3 * records.len() < sample.len() {
        return Ok(false);
    }
    let addresses: BTreeSet<u64> = records.iter().map(|&(_, address)| address).collect();
    let high_counts = records.iter().filter(|&&(count, _)| count > HIGHEST_DIN_LABEL).count();
    if !addresses.iter().all(|&address| address >= 10_000 && address % 64 == 0) {
        return Ok(high_counts > 1 && addresses.last() >= Some(&10_000));
    }
    // Round hex numbers, such as 80000000, are multiples of 64 when read as decimal too.
    let are_round = addresses.iter().all(|address| address % 100 == 0);
    match addresses.len() {
        _ if high_counts > 0 => Ok(true),
        2.. if !are_round => Ok(true),
        3.. => Ok(false),
        _ => Err(
            "these few rows could be din or Ramulator 1's CPU trace; say which with the option `trace_format=din` \
             or the option `trace_format=ramulator1`"
                .into(),
        ),
    }
}

/// Rows of `COUNT ADDRESS R|W` are din with a remark only if each count is the label that its letter stands for.
fn is_unfiltered(sample: &[&[u8]]) -> bool {
    let is_din = |row: &&[u8]| {
        let [count, address, label, rest] = Fields(row).first_four();
        let is_write = ["r", "w"].iter().position(|letter| label.eq_ignore_ascii_case(letter.as_bytes()))?;
        let count = value(count, Radix::Decimal).filter(|_| is_hex(address) && rest.is_empty())?;
        Some(count == is_write as u64)
    };
    let records: Vec<_> = sample.iter().filter_map(is_din).collect();
    2 * records.len() >= sample.len() && records.contains(&false)
}

/// Some courses use label 2 for the cycles of computing between two accesses. Unlike fetches, those are small numbers,
/// some of them odd, that never come in a row and seldom rise by the length of an instruction.
fn counts_cycles(sample: &[&[u8]]) -> bool {
    let fetch = |row: &&[u8]| {
        let [label, address, ..] = Fields(row).first_four();
        value(address, Radix::Hex).filter(|_| label == b"2")
    };
    let rows: Vec<_> = sample.iter().map(fetch).collect();
    let mut numbers: Vec<u64> = rows.iter().copied().flatten().collect();
    let in_sequence =
        numbers.windows(2).filter(|pair| (1..16).contains(&pair[1].wrapping_sub(pair[0]))).count();
    let in_a_row = rows.windows(2).filter(|pair| pair.iter().all(Option::is_some)).count();
    numbers.sort_unstable();
    numbers.len() >= 3
        && numbers[numbers.len() / 2] < 0x1000
        && numbers.iter().any(|number| number % 2 == 1)
        && 10 * in_a_row < numbers.len()
        && 3 * in_sequence < 2 * numbers.len()
}

/// A table's numbers are as often decimal as hex.
pub fn check_table(addresses: &[&[u8]], options: &TraceOptions) -> Parsed<()> {
    let could_be_decimal = addresses.iter().all(|address| address.iter().all(u8::is_ascii_digit));
    if options.radix.is_none() && could_be_decimal && addresses.iter().any(|address| width(address) > 1) {
        return Err(format!("the table's addresses have neither 0x nor a letter; {WHICH_RADIX}"));
    }
    Ok(())
}

pub fn check(format: TraceFormat, sample: &[&[u8]], options: &TraceOptions, sink: &mut Sink) -> Parsed<()> {
    use TraceFormat::{AddressRw, CoreRw, Din, LoadStore, Rw, Xdin};
    if !matches!(format, Din | Xdin | Rw | CoreRw | LoadStore | AddressRw) {
        return Ok(());
    }
    if format == Din && counts_cycles(sample) {
        return Err(
            "label 2 is a fetch in din, but here it seems to count cycles of computing; leave those rows \
                    out, as `grep -v '^2'` does, or confirm with the option `trace_format=din`"
                .into(),
        );
    }
    let records = sample.iter().filter_map(|row| {
        let mut fields = Fields(row).skip(usize::from(format == CoreRw));
        let first = fields.next()?;
        let second = fields.next()?;
        let (label, address) = if format == AddressRw { (second, first) } else { (first, second) };
        ((label.len() == 1 || is_hex(label)) && is_hex(address))
            .then(|| (address, fields.next().unwrap_or_default()))
    });
    let (addresses, thirds): (BTreeSet<&[u8]>, BTreeSet<&[u8]>) = records.unzip();
    let all_wide =
        |digits| thirds.len() > 1 && thirds.iter().all(|third| is_numeric(third) && width(third) >= digits);
    if addresses.iter().all(|address| width(address) <= 2) && all_wide(3) {
        return Err(format!(
            "{format} has the address in column 2, but here column 3 looks like it; reorder the columns, \
             or confirm with the option `trace_format={format}`"
        ));
    }
    if format == Din && all_wide(4) {
        sink.warn("column", || {
            "column 2 was read as the address and column 3 ignored, as Dinero does".into()
        });
    }
    let could_be_decimal = addresses.iter().all(|address| address.iter().all(u8::is_ascii_digit));
    if options.radix.is_none() && could_be_decimal && addresses.iter().any(|address| width(address) > 1) {
        if addresses.len() >= SURELY_NOT_HEX {
            let or_ramulator = if format == Din {
                ", or give the option `trace_format=ramulator1` if column 1 is a count"
            } else {
                ""
            };
            return Err(format!(
                "{format} addresses are hex, but none of the first {} has a letter; {WHICH_RADIX}{or_ramulator}",
                addresses.len()
            ));
        }
        sink.warn("radix", || {
            "addresses were read as hex, but could be decimal; the option `radix` says which".into()
        });
    }
    Ok(())
}

/// The digits of a number, without leading zeros.
fn width(field: &[u8]) -> usize {
    strip_0x(field).unwrap_or(field).iter().skip_while(|&&digit| digit == b'0').count()
}
