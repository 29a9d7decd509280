//! Test vectors: the pins of every cycle as `$readmemh` words, and random traffic to add to them.

mod traffic;

use std::io::{self, Write};

pub(crate) use traffic::random_traffic;

use crate::{Inputs, Outputs};

/// Replays the vectors on the RTL.
pub(crate) const BENCH: &str = include_str!("../../testbenches/vectors/tb_vectors.sv");

/// The input ports in the RTL's order, with reset first.
pub(crate) fn write_stimulus(out: &mut impl Write, pins: &Inputs) -> io::Result<()> {
    write_word(
        out,
        &[
            (1, (!pins.reset).into()),
            (1, pins.fetch_valid.into()),
            (16, pins.fetch_addr),
            (1, pins.fetch_split.into()),
            (1, pins.data_valid.into()),
            (16, pins.data_addr),
            (1, pins.data_write.into()),
            (1, pins.data_split.into()),
            (1, pins.psel.into()),
            (1, pins.penable.into()),
            (1, pins.pwrite.into()),
            (2, pins.paddr.into()),
            (8, pins.pwdata.into()),
        ],
    )
}

/// The output ports in the RTL's order.
pub(crate) fn write_expected(out: &mut impl Write, pins: &Outputs) -> io::Result<()> {
    write_word(
        out,
        &[
            (1, pins.bus_ready.into()),
            (1, pins.observing.into()),
            (8, pins.prdata.into()),
            (1, pins.pready.into()),
            (1, pins.pslverr.into()),
            (1, pins.irq.into()),
            (1, pins.config_valid.into()),
            (4, pins.config[0].into()),
            (4, pins.config[1].into()),
        ],
    )
}

/// A line of `(digits, value)` fields, with underscores between them so that people can read it too.
fn write_word(out: &mut impl Write, fields: &[(usize, u64)]) -> io::Result<()> {
    let (mut line, mut end) = ([b'_'; 64], 0);
    for &(digits, value) in fields {
        for (place, digit) in line[end..][..digits].iter_mut().rev().enumerate() {
            *digit = b"0123456789abcdef"[(value >> (4 * place) & 15) as usize];
        }
        end += digits + 1;
    }
    line[end - 1] = b'\n';
    out.write_all(&line[..end])
}
