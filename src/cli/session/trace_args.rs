//! The options of every command that reads a trace.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::Path;
use std::thread;

use super::Outputs;
use super::interrupt::stop_on_ctrl_c;
use super::progress::Progress;
use crate::text::parse_count;
use crate::trace::{Bus, Buses, Radix, Signal, Trace, TraceFormat, TraceOptions};
use crate::{Error, Result};

#[derive(Clone, Debug, Default, clap::Args)]
pub struct TraceArgs {
    /// Format of the trace [default: detected from its content]
    #[arg(long, help_heading = "Trace", value_name = "FORMAT", ignore_case = true)]
    trace_format: Option<TraceFormat>,

    /// Base of the numbers without 0x in a din, xdin, rw or ramulator trace
    #[arg(long, help_heading = "Trace", value_name = "BASE", ignore_case = true)]
    radix: Option<Radix>,

    /// Leave out the first N references (50k is 50,000)
    #[arg(long, help_heading = "Trace", value_name = "N", value_parser = parse_count)]
    skip: Option<u64>,

    /// Stop after N references, not counting those skipped
    #[arg(long, help_heading = "Trace", value_name = "N", value_parser = parse_limit)]
    limit: Option<u64>,

    /// Core to follow in a Spike, QEMU or gem5 trace of several
    #[arg(long, help_heading = "Trace", value_name = "N")]
    core: Option<String>,

    /// Clock of the buses in a VCD trace; !NAME samples on the falling edge
    #[arg(long, help_heading = "Trace", value_name = "SIGNAL")]
    bus_clock: Option<Signal>,

    /// Instruction bus in a VCD trace: valid=SIGNAL,address=SIGNAL and any of ready=, size=, bytes=N, unit=N
    #[arg(long, help_heading = "Trace", value_name = "BUS", value_parser = Bus::parse_fetch, requires = "bus_clock")]
    fetch_bus: Vec<Bus>,

    /// Data bus in a VCD trace: as --fetch-bus with write=SIGNAL, and fetch=SIGNAL if it carries both
    #[arg(long, help_heading = "Trace", value_name = "BUS", value_parser = Bus::parse_data, requires = "bus_clock")]
    data_bus: Vec<Bus>,

    /// Threads to use; with 1, parsing too is done on the main thread [default: the machine's cores]
    #[arg(long, help_heading = "Trace", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn parse_limit(text: &str) -> std::result::Result<u64, String> {
    parse_count(text).and_then(|limit| if limit > 0 { Ok(limit) } else { Err("must be at least 1".into()) })
}

impl TraceArgs {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }

    /// Opens a trace that ends early on Ctrl-C, shows its progress on a terminal, and prints its warnings
    /// when it ends.
    pub fn open(&self, path: &Path) -> Result<Trace> {
        if path == Path::new("-") && io::stdin().is_terminal() {
            return Err(Error::Usage(
                "`-` reads the trace from a pipe, but standard input is a terminal".into(),
            ));
        }
        Outputs::check_standard_output(path)?;
        let mut trace = Trace::open_with(path, &self.options())?;
        trace.observe(Progress::new(self.limit));
        Ok(trace)
    }

    /// For `Trace::open_with`, which prints nothing.
    pub fn options(&self) -> TraceOptions {
        TraceOptions {
            format: self.trace_format,
            radix: self.radix,
            core: self.core.clone(),
            buses: Buses {
                clock: self.bus_clock.clone(),
                buses: [&self.fetch_bus[..], &self.data_bus].concat(),
            },
            skip: self.skip.unwrap_or(0),
            limit: self.limit,
            background: self.threads() > 1,
            stop: stop_on_ctrl_c(),
        }
    }
}
