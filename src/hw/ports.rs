//! The pins of the top level.

use arbitrary_int::u2;

use super::cells::Width;
use super::probe::{Field, Probe, Role, Value};

/// Declares each input pin but the reset: its field, its width and, unless that is zero, its value on an idle bus.
macro_rules! inputs {
    ($($(#[doc = $doc:literal])+ $pin:ident: $type:ident[$bits:literal] $(= $idle:literal)?;)+) => {
        /// The input pins, named as in the RTL without `_i`. The default is an idle bus out of reset, beside a cache
        /// that acknowledges every request at once.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Inputs {
            /// Reset is asserted: the inverse of `rst_ni`.
            pub reset: bool,
            $($(#[doc = $doc])+ pub $pin: $type,)+
        }

        impl Default for Inputs {
            #[inline]
            fn default() -> Self {
                Self { reset: false, $($pin: <$type>::default() $(| $idle)?),+ }
            }
        }

        impl Inputs {
            /// Drives a pin by its name in the RTL, with a value that fits it. False if there is no such input.
            pub(crate) fn set_pin(&mut self, name: &str, value: u64) -> bool {
                match name {
                    "rst_ni" => self.reset = value == 0,
                    $(concat!(stringify!($pin), "_i") => self.$pin = value.try_into().unwrap_or_default(),)+
                    _ => return false,
                }
                true
            }

            pub(super) fn probe(&self, probe: &mut dyn Probe) {
                let mut pin = |name: &str, width: Width, value: u64| {
                    probe.value(Role::Input, format_args!("{name}"), width, Value::Word(width.wrap(value).into()));
                };
                pin("rst_ni", Width::BIT, (!self.reset).into());
                $(pin(concat!(stringify!($pin), "_i"), Width($bits), self.$pin.into());)+
            }
        }
    };
}

inputs! {
    /// The processor fetches from `fetch_addr`.
    fetch_valid: bool[1];
    /// A byte address. The beat touches only the smallest line that holds it.
    fetch_addr: u64[64];
    /// This beat continues the reference of the previous fetch beat.
    fetch_split: bool[1];
    /// The processor reads or writes `data_addr`, after this cycle's fetch.
    data_valid: bool[1];
    /// A byte address. The beat touches only the smallest line that holds it.
    data_addr: u64[64];
    /// The data beat is a write.
    data_write: bool[1];
    /// This beat continues the reference of the previous data beat.
    data_split: bool[1];
    /// APB select.
    psel: bool[1];
    /// APB enable.
    penable: bool[1];
    /// APB direction.
    pwrite: bool[1];
    /// APB byte address.
    paddr: u8[8];
    /// APB write data.
    pwdata: u32[32];
    /// The live cache reads a line from memory: bit 0 for a fetch, bit 1 for data. Only the autonomous mode uses it.
    live_miss: u8[2];
    /// Bit `n` says that the cache has taken `config[n]`.
    reconfig_ack: u8[2] = 0b11;
    /// A line of the live data cache turns dirty. Only the autonomous mode uses it.
    live_dirty: bool[1];
    /// A bus adapter has lost a reference, which counts as a dropped beat.
    bus_lost: bool[1];
    /// A first-level cache of a live hierarchy misses: bit 0 for a fetch, bit 1 for data.
    live_l1_miss: u8[2];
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

impl Inputs {
    #[inline]
    pub(crate) fn has_beat(&self) -> bool {
        self.fetch_valid | self.data_valid
    }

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
}

impl Outputs {
    fn pins(&self) -> [Field; 11] {
        [
            Field::new("bus_ready_o", self.bus_ready),
            Field::new("observing_o", self.observing),
            Field::new("prdata_o", self.prdata),
            Field::new("pready_o", self.pready),
            Field::new("pslverr_o", self.pslverr),
            Field::new("irq_o", self.irq),
            Field::new("config_valid_o", u2::new(self.config_valid)),
            Field::new("config0_o", self.config[0]),
            Field::new("config1_o", self.config[1]),
            Field::new("reconfig_req_o", u2::new(self.reconfig_req)),
            Field::new("asleep_o", self.asleep),
        ]
    }

    /// A pin by its name in the RTL.
    pub(crate) fn pin(&self, name: &str) -> Option<u64> {
        self.pins().iter().find(|pin| pin.name == name).map(|pin| pin.value as u64)
    }

    pub(super) fn probe(&self, probe: &mut dyn Probe) {
        for Field { name, width, value, .. } in self.pins() {
            probe.value(Role::Output, format_args!("{name}"), width, Value::Word(value));
        }
    }
}
