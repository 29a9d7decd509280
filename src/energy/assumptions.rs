//! The figures for the processor and its memory, which no table gives.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::text::parse_toml;
use crate::{Error, Result};

/// The defaults stand for a 45 nm in-order embedded core with 32-bit low-power DRAM.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Assumptions {
    pub clock_mhz: f64,
    /// Cycles for each instruction when every reference hits.
    pub base_cpi: f64,
    /// What the processor draws while it waits for a miss.
    pub stall_mw: f64,
    /// What an L1 miss waits for the L2.
    pub l2_cycles: f64,
    /// From a request to its first data.
    pub memory_latency_ns: f64,
    pub memory_bytes_per_ns: f64,
    /// For each line read or written, whatever its length.
    pub memory_access_nj: f64,
    pub memory_byte_nj: f64,
    /// For one flip-flop in a cycle in which it is clocked.
    pub flip_flop_fj: f64,
    /// How many SRAM bits leak as much as one flip-flop.
    pub flip_flop_leakage_ratio: f64,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            clock_mhz: 500.0,
            base_cpi: 1.0,
            stall_mw: 10.0,
            l2_cycles: 4.0,
            memory_latency_ns: 60.0,
            memory_bytes_per_ns: 2.0,
            memory_access_nj: 2.0,
            memory_byte_nj: 0.16,
            flip_flop_fj: 3.0,
            flip_flop_leakage_ratio: 4.0,
        }
    }
}

/// Wide enough for any processor, and narrow enough to catch a frequency given in hertz.
pub const CLOCK_MHZ: std::ops::RangeInclusive<f64> = 0.001..=100_000.0;

impl Assumptions {
    /// A key that the text leaves out keeps its default.
    pub(super) fn parse(name: impl Display, text: &str) -> Result<Self> {
        let parsed: Self = parse_toml(&name, text)?;
        let (positive, any) = (1e-6..=1e6, 0.0..=1e6);
        let ranges = [
            ("clock_mhz", parsed.clock_mhz, &CLOCK_MHZ),
            ("base_cpi", parsed.base_cpi, &positive),
            ("stall_mw", parsed.stall_mw, &any),
            ("l2_cycles", parsed.l2_cycles, &any),
            ("memory_latency_ns", parsed.memory_latency_ns, &any),
            ("memory_bytes_per_ns", parsed.memory_bytes_per_ns, &positive),
            ("memory_access_nj", parsed.memory_access_nj, &any),
            ("memory_byte_nj", parsed.memory_byte_nj, &any),
            ("flip_flop_fj", parsed.flip_flop_fj, &any),
            ("flip_flop_leakage_ratio", parsed.flip_flop_leakage_ratio, &any),
        ];
        match ranges.into_iter().find(|(_, value, range)| !range.contains(value)) {
            Some((key, value, range)) => Err(Error::input(
                name,
                format!("`{key}` is {value}, and must be from {} to {}", range.start(), range.end()),
            )),
            None => Ok(parsed),
        }
    }

    /// The length of a processor cycle.
    pub fn cycle_ns(&self) -> f64 {
        1e3 / self.clock_mhz
    }

    /// The energy that a steady power takes in one processor cycle.
    pub fn nj_per_cycle(&self, milliwatts: f64) -> f64 {
        milliwatts / self.clock_mhz
    }

    /// The energy to move one line to or from memory.
    pub fn memory_nj(&self, line: u32) -> f64 {
        self.memory_access_nj + self.memory_byte_nj * f64::from(line)
    }

    /// The stall for a line from memory: the processor waits for all of it.
    pub fn fill_cycles(&self, line: u32) -> f64 {
        self.memory_latency_ns / self.cycle_ns() + self.writeback_cycles(line)
    }

    /// The stall for a line to memory: a write buffer hides the latency, but the bus is held.
    pub fn writeback_cycles(&self, line: u32) -> f64 {
        f64::from(line) / self.memory_bytes_per_ns / self.cycle_ns()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_changes_only_the_keys_that_it_has() {
        let parsed = Assumptions::parse("a.toml", "Clock_MHz = 200").unwrap();
        assert_eq!(parsed, Assumptions { clock_mhz: 200.0, ..Assumptions::default() });
    }

    #[test]
    fn every_key_refuses_what_is_not_a_quantity() {
        let keys = toml::Table::try_from(Assumptions::default()).unwrap();
        for key in keys.keys() {
            for value in ["-1", "nan", "inf"] {
                let error = Assumptions::parse("a.toml", &format!("{key} = {value}")).unwrap_err();
                assert!(error.to_string().starts_with(&format!("a.toml: `{key}` is")), "{error}");
            }
        }
        assert!(Assumptions::parse("a.toml", "memory_bytes_per_ns = 0").is_err());
    }
}
