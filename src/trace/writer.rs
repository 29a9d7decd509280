//! Writes references in the formats that other cache simulators read.

use std::io::{self, Write};

use super::{Kind, Reference};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OutputFormat {
    #[default]
    Xdin,
    Din,
    Lackey,
}

impl OutputFormat {
    /// Whether reading the record back gives the same reference.
    pub fn preserves(self, reference: Reference) -> bool {
        self != Self::Din || reference.size == 4 && reference.address.is_multiple_of(4)
    }

    pub fn write(self, Reference { address, size, kind }: Reference, out: &mut impl Write) -> io::Result<()> {
        let label = |[fetch, read, write]: [&'static str; 3]| match kind {
            Kind::Fetch => fetch,
            Kind::Read => read,
            Kind::Write => write,
        };
        match self {
            Self::Xdin => writeln!(out, "{} {address:x} {size:x}", label(["i", "r", "w"])),
            Self::Din => writeln!(out, "{} {address:x}", label(["2", "0", "1"])),
            Self::Lackey => writeln!(out, "{} {address:08x},{size}", label(["I ", " L", " S"])),
        }
    }
}
