//! Numbers and names as people read them.

use crate::text::{Size, grouped};
pub(crate) use crate::text::{count, counted};
use crate::trace::TraceSummary;

/// `1,234.50`
pub fn real(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    format!("{}{}{fraction}", if value < 0.0 { "-" } else { "" }, grouped(whole))
}

/// `8 KiB`, in the largest unit that divides the size.
pub fn bytes(size: u64) -> String {
    Size(size).to_string()
}

/// `12.50%`; a share above zero never reads as zero.
pub fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.00005 { "<0.01%".into() } else { format!("{}%", real(100.0 * share, 2)) }
}

/// `2.5%`: a share that the user gave, with all its digits.
pub fn given_percent(share: f64) -> String {
    format!("{}%", (share * 1e12).round() / 1e10)
}

/// `200 MHz`, or `32.768 MHz`. Kilohertz are the finest step that a clock can be given in.
pub fn megahertz(mhz: f64) -> String {
    format!("{} MHz", real(mhz, 3).trim_end_matches('0').trim_end_matches('.'))
}

/// What follows the description of a run that Ctrl-C cut short.
pub fn partial(is_partial: bool) -> &'static str {
    if is_partial { ", PARTIAL: interrupted before the end" } else { "" }
}

/// `4.10 ms`
pub fn time(nanoseconds: f64) -> String {
    scaled(nanoseconds, "s")
}

/// `12.3 uJ`
pub fn energy(nanojoules: f64) -> String {
    scaled(nanojoules, "J")
}

/// Three significant digits under the prefix that suits them.
fn scaled(nano: f64, unit: &str) -> String {
    let prefixes = [(1e9, ""), (1e6, "m"), (1e3, "u")];
    let fits = |&(scale, _): &(f64, &str)| nano.abs() >= 0.9995 * scale;
    let (scale, prefix) = prefixes.into_iter().find(fits).unwrap_or((1.0, "n"));
    let value = nano / scale;
    let decimals = usize::from(value.abs() < 99.95) + usize::from(value.abs() < 9.995);
    format!("{} {prefix}{unit}", real(value, decimals))
}

/// `sort.din (din), 2,000 references`
pub fn trace(trace: &TraceSummary) -> String {
    let partial = partial(trace.partial);
    let uncached = match trace.activity.uncached() {
        0 => String::new(),
        uncached => format!(" to cached addresses and {} to others", count(uncached)),
    };
    let skip = if trace.skip > 0 { format!(" after the first {}", count(trace.skip)) } else { String::new() };
    format!(
        "{} ({}), {}{uncached}{skip}{partial}",
        printable(&trace.name),
        trace.format,
        counted(trace.references(), "reference")
    )
}

/// Users' text with its control characters escaped, so that it cannot break a row or drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!([count(0), count(999), count(1000)], ["0", "999", "1,000"]);
        assert_eq!([real(-1234.5, 2), real(999.96, 1), real(12.0, 0)], ["-1,234.50", "1,000.0", "12"]);
        assert_eq!([bytes(0), bytes(1536), bytes(3 << 20)], ["0 B", "1536 B", "3 MiB"]);
        assert_eq!([percent(0.0), percent(1e-9), percent(0.5)], ["0.00%", "<0.01%", "50.00%"]);
        assert_eq!([time(14.0), time(999.7), energy(123_400.0)], ["14.0 ns", "1.00 us", "123 uJ"]);
    }
}
