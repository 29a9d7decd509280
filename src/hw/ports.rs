//! The pins of the top level.

use arbitrary_int::u2;

use super::cells::Width;
use super::probe::{Probe, Role, Value, Word};

/// The input pins, named as in the RTL without `_i`. The default is an idle bus out of reset, beside a cache that
/// acknowledges every request at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// The live cache reads a line from memory: bit 0 for a fetch, bit 1 for data. Only the autonomous mode uses it.
    pub live_miss: u8,
    /// Bit `n` says that the cache has taken `config[n]`.
    pub reconfig_ack: u8,
    /// A line of the live data cache turns dirty. Only the autonomous mode uses it.
    pub live_dirty: bool,
    /// A bus adapter has lost a reference, which counts as a dropped beat.
    pub bus_lost: bool,
    /// A first-level cache of a live hierarchy misses: bit 0 for a fetch, bit 1 for data.
    pub live_l1_miss: u8,
}

impl Default for Inputs {
    #[inline]
    fn default() -> Self {
        Self {
            reset: false,
            fetch_valid: false,
            fetch_addr: 0,
            fetch_split: false,
            data_valid: false,
            data_addr: 0,
            data_write: false,
            data_split: false,
            psel: false,
            penable: false,
            pwrite: false,
            paddr: 0,
            pwdata: 0,
            live_miss: 0,
            reconfig_ack: 0b11,
            live_dirty: false,
            bus_lost: false,
            live_l1_miss: 0,
        }
    }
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
    /// APB ready: a write has no wait state and a read has at least one.
    pub pready: bool,
    /// APB error.
    pub pslverr: bool,
    /// The choice is made, and the interrupt is enabled and not yet acknowledged.
    pub irq: bool,
    /// Bit `n` says that `config[n]` has been set since reset.
    pub config_valid: u8,
    /// Positions in the space: the instruction and the data cache, or one cache or hierarchy and a zero.
    pub config: [u16; 2],
    /// Bit `n` says that `config[n]` has changed and the cache has yet to acknowledge it.
    pub reconfig_req: u8,
    /// The autonomous mode sleeps.
    pub asleep: bool,
}

fn pin(probe: &mut dyn Probe, role: Role, name: &str, bits: u32, value: impl Word) {
    probe.value(role, format_args!("{name}"), Width(bits), Value::Word(value.word()));
}

impl Inputs {
    /// Whether a fetch begins in this cycle, and whether a data reference does.
    #[inline]
    pub(crate) fn references(&self) -> [bool; 2] {
        [self.fetch_valid && !self.fetch_split, self.data_valid && !self.data_split]
    }

    /// The live caches' misses on each of the ledger's sides, and whether a line turns dirty. `takes` says whether
    /// fetches and data have a cache, and `split` that they have one each.
    #[inline]
    pub(crate) fn live_events(&self, takes: [bool; 2], split: bool) -> ([bool; 2], bool) {
        let [fetch, data] = [0, 1].map(|port| takes[port] & (self.live_miss >> port & 1 == 1));
        (if split { [fetch, data] } else { [fetch | data, false] }, self.live_dirty & takes[1])
    }

    /// Drives a pin by its name in the RTL, with a value that fits it. False if there is no such input.
    pub(crate) fn set_pin(&mut self, name: &str, value: u64) -> bool {
        let high = value != 0;
        match name {
            "rst_ni" => self.reset = !high,
            "fetch_valid_i" => self.fetch_valid = high,
            "fetch_addr_i" => self.fetch_addr = value,
            "fetch_split_i" => self.fetch_split = high,
            "data_valid_i" => self.data_valid = high,
            "data_addr_i" => self.data_addr = value,
            "data_write_i" => self.data_write = high,
            "data_split_i" => self.data_split = high,
            "psel_i" => self.psel = high,
            "penable_i" => self.penable = high,
            "pwrite_i" => self.pwrite = high,
            "paddr_i" => self.paddr = value as u8,
            "pwdata_i" => self.pwdata = value as u32,
            "live_miss_i" => self.live_miss = value as u8,
            "reconfig_ack_i" => self.reconfig_ack = value as u8,
            "live_dirty_i" => self.live_dirty = high,
            "bus_lost_i" => self.bus_lost = high,
            "live_l1_miss_i" => self.live_l1_miss = value as u8,
            _ => return false,
        }
        true
    }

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
        pin(probe, role, "live_miss_i", u2::BITS as u32, self.live_miss & 0b11);
        pin(probe, role, "reconfig_ack_i", u2::BITS as u32, self.reconfig_ack & 0b11);
        pin(probe, role, "live_dirty_i", 1, self.live_dirty);
        pin(probe, role, "bus_lost_i", 1, self.bus_lost);
        pin(probe, role, "live_l1_miss_i", u2::BITS as u32, self.live_l1_miss & 0b11);
    }
}

impl Outputs {
    /// A pin by its name in the RTL.
    pub(crate) fn pin(&self, name: &str) -> Option<u64> {
        Some(match name {
            "bus_ready_o" => self.bus_ready.into(),
            "observing_o" => self.observing.into(),
            "prdata_o" => self.prdata.into(),
            "pready_o" => self.pready.into(),
            "pslverr_o" => self.pslverr.into(),
            "irq_o" => self.irq.into(),
            "config_valid_o" => self.config_valid.into(),
            "config0_o" => self.config[0].into(),
            "config1_o" => self.config[1].into(),
            "reconfig_req_o" => self.reconfig_req.into(),
            "asleep_o" => self.asleep.into(),
            _ => return None,
        })
    }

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
        pin(probe, role, "reconfig_req_o", u2::BITS as u32, self.reconfig_req);
        pin(probe, role, "asleep_o", 1, self.asleep);
    }
}
