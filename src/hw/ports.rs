//! The pins of the top level.

use arbitrary_int::u2;

use super::cells::Width;
use super::probe::{Probe, Role, Value, Word};

/// The input pins, named as in the RTL without `_i`. The default is an idle bus out of reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inputs {
    /// Reset is asserted: the inverse of `rst_ni`.
    pub reset: bool,
    /// The processor fetches from `fetch_addr`.
    pub fetch_valid: bool,
    /// A byte address. The beat touches only the smallest line that holds it.
    pub fetch_addr: u64,
    /// This beat continues the reference of the previous fetch beat.
    pub fetch_split: bool,
    /// The processor reads or writes `data_addr`, after this cycle's fetch.
    pub data_valid: bool,
    /// A byte address. The beat touches only the smallest line that holds it.
    pub data_addr: u64,
    /// The data beat is a write.
    pub data_write: bool,
    /// This beat continues the reference of the previous data beat.
    pub data_split: bool,
    /// APB select.
    pub psel: bool,
    /// APB enable.
    pub penable: bool,
    /// APB direction.
    pub pwrite: bool,
    /// APB byte address.
    pub paddr: u8,
    /// APB write data.
    pub pwdata: u32,
}

/// The output pins, named as in the RTL without `_o`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// While false, the processor must offer this cycle's beats again.
    pub bus_ready: bool,
    /// Beats are ignored unless this is true.
    pub observing: bool,
    /// APB read data.
    pub prdata: u32,
    /// APB ready: a write has no wait state and a read has one.
    pub pready: bool,
    /// APB error.
    pub pslverr: bool,
    /// The choice is made, and the interrupt is enabled and not yet acknowledged.
    pub irq: bool,
    /// Bit `n` says that `config[n]` has been chosen since reset.
    pub config_valid: u8,
    /// Positions in the space: the instruction and the data cache, or one cache or hierarchy and a zero.
    pub config: [u16; 2],
}

fn pin(probe: &mut dyn Probe, role: Role, name: &str, bits: u32, value: impl Word) {
    probe.value(role, format_args!("{name}"), Width(bits), Value::Word(value.word()));
}

impl Inputs {
    pub(super) fn probe(&self, probe: &mut dyn Probe) {
        let role = Role::Input;
        pin(probe, role, "rst_ni", 1, !self.reset);
        pin(probe, role, "fetch_valid_i", 1, self.fetch_valid);
        pin(probe, role, "fetch_addr_i", u64::BITS, self.fetch_addr);
        pin(probe, role, "fetch_split_i", 1, self.fetch_split);
        pin(probe, role, "data_valid_i", 1, self.data_valid);
        pin(probe, role, "data_addr_i", u64::BITS, self.data_addr);
        pin(probe, role, "data_write_i", 1, self.data_write);
        pin(probe, role, "data_split_i", 1, self.data_split);
        pin(probe, role, "psel_i", 1, self.psel);
        pin(probe, role, "penable_i", 1, self.penable);
        pin(probe, role, "pwrite_i", 1, self.pwrite);
        pin(probe, role, "paddr_i", u8::BITS, self.paddr);
        pin(probe, role, "pwdata_i", u32::BITS, self.pwdata);
    }
}

impl Outputs {
    pub(super) fn probe(&self, probe: &mut dyn Probe) {
        let role = Role::Output;
        pin(probe, role, "bus_ready_o", 1, self.bus_ready);
        pin(probe, role, "observing_o", 1, self.observing);
        pin(probe, role, "prdata_o", u32::BITS, self.prdata);
        pin(probe, role, "pready_o", 1, self.pready);
        pin(probe, role, "pslverr_o", 1, self.pslverr);
        pin(probe, role, "irq_o", 1, self.irq);
        pin(probe, role, "config_valid_o", u2::BITS as u32, self.config_valid);
        pin(probe, role, "config0_o", u16::BITS, self.config[0]);
        pin(probe, role, "config1_o", u16::BITS, self.config[1]);
    }
}
