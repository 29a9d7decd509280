//! How to read a trace.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::ValueEnum;
use serde::{Serialize, Serializer};

use super::Buses;

// Of two formats that fit a trace equally well, the earlier is detected. Din accepts the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum TraceFormat {
    Xdin,
    Lackey,
    Rw,
    Pin,
    Ramulator,
    Spike,
    Ibex,
    Qemu,
    Gem5,
    Din,
    Champsim,
    Vcd,
}

impl fmt::Display for TraceFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl Serialize for TraceFormat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Radix {
    #[value(alias = "16")]
    Hex,
    #[value(alias = "10", alias = "dec")]
    Decimal,
}

/// A request to end a trace early. The default is never made.
#[derive(Clone, Debug, Default)]
pub struct Stop(pub Option<Arc<AtomicBool>>);

impl Stop {
    pub fn requested(&self) -> bool {
        self.0.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

#[derive(Clone, Debug, Default)]
pub struct TraceOptions {
    /// Detected from the content when absent.
    pub format: Option<TraceFormat>,
    /// The base of numbers without `0x`, where it is not the format's own.
    pub radix: Option<Radix>,
    /// The core to follow in a trace of several.
    pub core: Option<String>,
    pub buses: Buses,
    pub skip: u64,
    pub limit: Option<u64>,
    /// Parse ahead on a thread of its own.
    pub background: bool,
    pub stop: Stop,
}
