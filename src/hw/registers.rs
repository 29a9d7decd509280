//! The APB register file. A write has no wait state. A read has one, which covers the counter multiplexer.

use arbitrary_int::{u5, u20, u21};

use super::cells::{Reg, Width, clocked};
use super::ports::Inputs;
use super::probe::Probe;
use super::regmap::{self, Coefficient, Counter};

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    mode: u5,
    irq: bool,
    window: u32,
    miss_limit: u20,
    coef_index: u20,
    counter_index: u20,
    /// The read in progress has had its wait state.
    waited: bool,
    read_error: bool,
    prdata: u32,
}

/// What the rest of the tuner shows to software.
pub struct Readable {
    pub status: u32,
    pub counter: u64,
    pub choices: [u32; 2],
}

/// The effect of this cycle's write on other modules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Commands {
    pub start: bool,
    pub stop: bool,
    pub coefficient: Option<(usize, u21)>,
}

#[derive(Debug)]
pub struct Registers {
    configs: usize,
    coefficients: usize,
    regs: Reg<Regs>,
    awake: bool,
}
clocked!(Registers, if awake: regs);

impl Registers {
    pub fn new(configs: usize, coefficients: usize) -> Self {
        Self { configs, coefficients, regs: Reg::default(), awake: false }
    }

    #[inline]
    pub fn mode(&self, bit: u32) -> bool {
        u32::from(self.regs.q().mode.value()) & bit != 0
    }

    #[inline]
    pub fn window(&self) -> u32 {
        self.regs.q().window
    }

    pub fn miss_limit(&self) -> Coefficient {
        Coefficient::from_word(u21::new(self.regs.q().miss_limit.value()))
    }

    pub fn counter(&self) -> Counter {
        Counter::from_index(self.regs.q().counter_index)
    }

    pub fn irq(&self) -> bool {
        self.regs.q().irq && self.mode(regmap::MODE_IRQ)
    }

    pub fn prdata(&self) -> u32 {
        self.regs.q().prdata
    }

    pub fn pready(&self, bus: &Inputs) -> bool {
        bus.pwrite || self.regs.q().waited
    }

    pub fn pslverr(&self, bus: &Inputs, selecting: bool) -> bool {
        let q = self.regs.q();
        let failed = if bus.pwrite { !self.writable(bus.paddr, selecting) } else { q.waited && q.read_error };
        bus.psel && bus.penable && failed
    }

    /// The selector owns the coefficient memory's one port while it runs.
    fn writable(&self, address: u8, selecting: bool) -> bool {
        use regmap::*;
        match address {
            CONTROL | MODE | IRQ | WINDOW | MISS_LIMIT | COEF_INDEX | COUNTER_INDEX => true,
            COEF_DATA => !selecting && (self.regs.q().coef_index.value() as usize) < self.coefficients,
            _ => false,
        }
    }

    #[inline]
    fn written(&self, bus: &Inputs, selecting: bool) -> Option<u8> {
        (bus.psel && bus.penable && bus.pwrite && self.writable(bus.paddr, selecting)).then_some(bus.paddr)
    }

    #[inline]
    pub fn commands(&self, bus: &Inputs, selecting: bool) -> Commands {
        match self.written(bus, selecting) {
            Some(regmap::CONTROL) => Commands {
                start: bus.pwdata & regmap::CONTROL_START != 0,
                stop: bus.pwdata & regmap::CONTROL_STOP != 0,
                coefficient: None,
            },
            Some(regmap::COEF_DATA) => {
                let index = self.regs.q().coef_index.value() as usize;
                Commands {
                    coefficient: Some((index, u21::extract_u32(bus.pwdata, 0))),
                    ..Commands::default()
                }
            }
            _ => Commands::default(),
        }
    }

    /// The selector owns the counter multiplexer while it runs.
    fn read(&self, address: u8, selecting: bool, readable: &Readable) -> Option<u32> {
        use regmap::*;
        let q = self.regs.q();
        Some(match address {
            ID => ID_VALUE,
            CONTROL | COEF_DATA => 0,
            MODE => q.mode.value().into(),
            STATUS => readable.status,
            IRQ => q.irq.into(),
            WINDOW => q.window,
            MISS_LIMIT => q.miss_limit.value(),
            COEF_INDEX => q.coef_index.value(),
            COUNTER_INDEX => q.counter_index.value(),
            COUNTER_LO if !selecting => readable.counter as u32,
            COUNTER_HI if !selecting => (readable.counter >> 32) as u32,
            CHOICE0 => readable.choices[0],
            CHOICE1 => readable.choices[1],
            CONFIGS => self.configs as u32,
            _ => return None,
        })
    }

    /// True in the wait state of a read, the one cycle in which `step` needs a [`Readable`].
    #[inline]
    pub fn is_sampling(&self, bus: &Inputs) -> bool {
        bus.psel && bus.penable && !bus.pwrite && !self.regs.q().waited
    }

    #[inline]
    pub fn step(&mut self, bus: &Inputs, selecting: bool, selected: bool, readable: Option<Readable>) {
        self.awake = bus.psel || selected || self.regs.q().waited;
        if !self.awake {
            return;
        }
        let sampled = readable.map(|readable| self.read(bus.paddr, selecting, &readable));
        let (q, written) = (*self.regs.q(), self.written(bus, selecting));
        let d = self.regs.d();
        match written {
            Some(regmap::MODE) => d.mode = u5::extract_u32(bus.pwdata, 0),
            Some(regmap::IRQ) => d.irq &= bus.pwdata & 1 == 0,
            Some(regmap::WINDOW) => d.window = bus.pwdata,
            Some(regmap::MISS_LIMIT) => d.miss_limit = u20::extract_u32(bus.pwdata, 0),
            Some(regmap::COEF_INDEX) => d.coef_index = u20::extract_u32(bus.pwdata, 0),
            Some(regmap::COEF_DATA) => d.coef_index = q.coef_index.wrapping_add(u20::new(1)),
            Some(regmap::COUNTER_INDEX) => d.counter_index = u20::extract_u32(bus.pwdata, 0),
            _ => {}
        }
        d.irq |= selected;
        d.waited = sampled.is_some();
        if let Some(word) = sampled {
            (d.prdata, d.read_error) = (word.unwrap_or(0), word.is_none());
        }
        let read_ends = q.waited && bus.psel && bus.penable && !bus.pwrite;
        if read_ends && !q.read_error && bus.paddr == regmap::COUNTER_HI {
            d.counter_index = q.counter_index.wrapping_add(u20::new(1));
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (q, word, index) = (self.regs.q(), Width(u32::BITS), Width(u20::BITS as u32));
        probe.reg("mode_q", Width(u5::BITS as u32), q.mode.value());
        probe.reg("irq_q", Width::BIT, q.irq);
        probe.reg("window_q", word, q.window);
        probe.reg("miss_limit_q", index, q.miss_limit.value());
        probe.reg("coef_index_q", index, q.coef_index.value());
        probe.reg("counter_index_q", index, q.counter_index.value());
        probe.reg("waited_q", Width::BIT, q.waited);
        probe.reg("read_error_q", Width::BIT, q.read_error);
        probe.reg("prdata_q", word, q.prdata);
        probe.adders(2, index);
    }
}
