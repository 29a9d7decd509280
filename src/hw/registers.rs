//! The APB register file. A write has no wait state. A read has one, and a counter's read waits for its count.

use arbitrary_int::{u20, u21};

use super::cells::{Clocked, Reg, Width};
use super::config_register::Config;
use super::control::Command;
use super::identity;
use super::ledger::{Ledger, LedgerWrite};
use super::params::Params;
use super::ports::Inputs;
use super::probe::{Probe, Probed};
use super::regmap::{self, Access, Counter, REGISTERS, Register};
use super::selector::Rules;

/// The registers that only software changes, and the two indices, each at a quarter of its offset.
type Words = [u32; 32];

#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(words))]
struct Regs {
    words: Words,
    irq: bool,
    /// The read in progress has its data.
    waited: bool,
    read_error: bool,
    prdata: u32,
}

/// What software may touch in this cycle.
#[derive(Clone, Copy, Debug)]
pub struct Permits {
    /// The scorer has the counters and the coefficient memory.
    pub scoring: bool,
    /// Software may change the configuration.
    pub configurable: bool,
    pub autonomous: bool,
    /// Every row of the ledger's prices has been written.
    pub priced: bool,
    /// There is an allowance, so the autonomous mode keeps the promise.
    pub promised: bool,
}

/// What the rest of the tuner shows to software.
pub struct Readable<'a> {
    pub ledger: Option<&'a Ledger>,
    pub status: u32,
    pub count: Option<u64>,
    pub credit: u32,
    pub choices: [Option<u16>; 2],
    pub configs: [Config; 2],
}

/// The effect of this cycle's write on other modules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub command: Command,
    pub coefficient: Option<(usize, u21)>,
    pub config: [Option<u16>; 2],
    pub ledger: Option<LedgerWrite>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(configs, one_table, coefficients, features, design, stored))]
pub struct Registers {
    /// How many configurations each side has.
    configs: [u32; 2],
    /// Two sides share their coefficients.
    one_table: bool,
    coefficients: usize,
    features: u32,
    design: u32,
    /// The registers that are among the words, each with its name in the RTL.
    stored: Vec<(&'static Register, String)>,
    regs: Reg<Regs>,
}

impl Registers {
    pub fn new(params: &Params) -> Self {
        let features = identity::features(params);
        let stored = REGISTERS.iter().filter(|register| {
            use regmap::*;
            let elsewhere = matches!(register.offset, CONFIG0 | CONFIG1 | ALLOWANCE | SLACK);
            register.access == Access::ReadWrite && register.exists_with(features) && !elsewhere
        });
        Self {
            configs: [0, 1].map(|side| params.engine.sides().nth(side).map_or(0, |side| side.configs as u32)),
            one_table: params.selector().one_table,
            coefficients: params.coefficients(),
            features,
            design: identity::design_hash(params),
            stored: stored.map(|register| (register, register.name.to_lowercase() + "_q")).collect(),
            regs: Reg::default(),
        }
    }

    /// What software last wrote to a register.
    #[inline]
    pub fn word(&self, offset: u8) -> u32 {
        self.regs.q().words[usize::from(offset / 4)]
    }

    #[inline]
    pub fn field(&self, offset: u8, mask: u32) -> u32 {
        (self.word(offset) & mask) >> mask.trailing_zeros()
    }

    #[inline]
    pub fn mode(&self, mask: u32) -> bool {
        self.word(regmap::MODE) & mask != 0
    }

    pub fn rules(&self) -> Rules {
        use regmap::*;
        Rules {
            execution_time: self.mode(MODE_TIME),
            energy_delay: self.mode(MODE_ENERGY_DELAY),
            limited: self.mode(MODE_MISS_LIMIT),
            instr_memory: self.one_table && self.field(OPTIONS, OPTIONS_INSTR_MEMORY) == 1,
            commit: self.field(OPTIONS, OPTIONS_COMMIT) as u8,
            miss_limit: u20::new(self.word(MISS_LIMIT)),
        }
    }

    pub fn irq(&self) -> bool {
        self.regs.q().irq && self.mode(regmap::MODE_IRQ)
    }

    pub fn prdata(&self) -> u32 {
        self.regs.q().prdata
    }

    #[inline]
    pub fn has_waited(&self) -> bool {
        self.regs.q().waited
    }

    pub fn pready(&self, bus: &Inputs) -> bool {
        bus.pwrite || self.has_waited()
    }

    pub fn pslverr(&self, bus: &Inputs, permits: Permits) -> bool {
        let q = self.regs.q();
        let failed = || if bus.pwrite { !self.is_writable(bus, permits) } else { q.waited && q.read_error };
        bus.psel && bus.penable && failed()
    }

    /// `None` if this design has no register there.
    fn access(&self, offset: u8) -> Option<Access> {
        let register = REGISTERS.iter().find(|register| register.offset == offset)?;
        register.exists_with(self.features).then_some(register.access)
    }

    fn is_writable(&self, bus: &Inputs, permits: Permits) -> bool {
        use regmap::*;
        let settable = |side: usize| permits.configurable && bus.pwdata & CONFIG_INDEX < self.configs[side];
        match bus.paddr {
            CONTROL => {
                let refused = flags([
                    (CONTROL_COMMIT, !permits.configurable),
                    (CONTROL_AUTONOMOUS, permits.promised && !permits.priced),
                ]);
                bus.pwdata & refused == 0 || bus.pwdata & CONTROL_ABORT != 0
            }
            ALLOWANCE | SLACK | PRICE if permits.autonomous => false,
            PRICE if permits.priced => false,
            COEF_DATA => !permits.scoring && (self.word(COEF_INDEX) as usize) < self.coefficients,
            CONFIG0 => settable(0),
            CONFIG1 => settable(1),
            offset => self.access(offset).is_some_and(|access| access != Access::Read),
        }
    }

    fn written(&self, bus: &Inputs, permits: Permits) -> Option<u8> {
        (bus.psel && bus.penable && bus.pwrite && self.is_writable(bus, permits)).then_some(bus.paddr)
    }

    pub fn effects(&self, bus: &Inputs, permits: Permits) -> Effects {
        let mut effects = Effects::default();
        let is_set = |mask: u32| bus.pwdata & mask != 0;
        match self.written(bus, permits) {
            Some(regmap::CONTROL) => {
                effects.command = Command {
                    start: is_set(regmap::CONTROL_START),
                    stop: is_set(regmap::CONTROL_STOP),
                    abort: is_set(regmap::CONTROL_ABORT),
                    commit: is_set(regmap::CONTROL_COMMIT) && !is_set(regmap::CONTROL_ABORT),
                    autonomous: is_set(regmap::CONTROL_AUTONOMOUS),
                };
            }
            Some(regmap::COEF_DATA) => {
                let index = self.word(regmap::COEF_INDEX) as usize;
                effects.coefficient = Some((index, u21::extract_u32(bus.pwdata, 0)));
            }
            Some(regmap::CONFIG0) => effects.config[0] = Some(bus.pwdata as u16),
            Some(regmap::CONFIG1) => effects.config[1] = Some(bus.pwdata as u16),
            Some(regmap::ALLOWANCE) => effects.ledger = Some(LedgerWrite::Allowance(bus.pwdata)),
            Some(regmap::SLACK) => effects.ledger = Some(LedgerWrite::Slack(bus.pwdata)),
            Some(regmap::PRICE) => effects.ledger = Some(LedgerWrite::Price(bus.pwdata)),
            _ => {}
        }
        effects
    }

    /// True while a read waits for its data: the only cycles in which `step` needs a [`Readable`].
    pub fn is_reading(&self, bus: &Inputs) -> bool {
        bus.psel && bus.penable && !bus.pwrite && !self.has_waited()
    }

    /// The counter that a read is waiting for.
    pub fn request(&self, bus: &Inputs, permits: Permits) -> Option<Counter> {
        let is_counter = matches!(bus.paddr, regmap::COUNTER_LO | regmap::COUNTER_HI);
        (self.is_reading(bus) && is_counter && !permits.scoring)
            .then(|| Counter::from_index(u20::new(self.word(regmap::COUNTER_INDEX))))
    }

    /// `None` is an error.
    fn read(&self, offset: u8, permits: Permits, readable: &Readable) -> Option<u32> {
        use regmap::*;
        let count = readable.count.filter(|_| !permits.scoring);
        let choice = |side: usize| readable.choices[side].map_or(0, |index| CHOICE_FOUND | u32::from(index));
        let config = |side: usize| readable.configs[side].word();
        self.access(offset)?;
        Some(match offset {
            ID => ID_VALUE,
            STATUS => readable.status,
            IRQ => self.regs.q().irq.into(),
            COUNTER_LO => count? as u32,
            COUNTER_HI => (count? >> 32) as u32,
            CHOICE0 => choice(0),
            CHOICE1 => choice(1),
            CONFIGS => self.configs[0].max(self.configs[1]),
            DESIGN => self.design,
            CONFIG0 => config(0),
            CONFIG1 => config(1),
            FEATURES => self.features,
            CREDIT => readable.credit,
            ALLOWANCE => readable.ledger?.allowance(),
            SLACK => readable.ledger?.slack(),
            BALANCE => readable.ledger?.balance(),
            _ => self.word(offset),
        })
    }

    pub fn step(&mut self, bus: &Inputs, permits: Permits, interrupt: bool, readable: Option<Readable>) {
        let has_data = |readable: &Readable| readable.count.is_some() || self.request(bus, permits).is_none();
        let sampled = readable.filter(has_data).map(|readable| self.read(bus.paddr, permits, &readable));
        let q = *self.regs.q();
        let written = self.written(bus, permits);
        let d = self.regs.d();
        let advance = |words: &mut Words, offset: u8| {
            let index = &mut words[usize::from(offset / 4)];
            *index = u20::new(*index).wrapping_add(u20::new(1)).value();
        };
        if let Some((register, _)) = self.stored.iter().find(|(register, _)| written == Some(register.offset))
        {
            d.words[usize::from(register.offset / 4)] = bus.pwdata & register.mask();
        }
        if written == Some(regmap::COEF_DATA) {
            advance(&mut d.words, regmap::COEF_INDEX);
        }
        d.irq &= written != Some(regmap::IRQ) || bus.pwdata & regmap::IRQ_PENDING == 0;
        d.irq |= interrupt;
        d.waited = sampled.is_some();
        if let Some(word) = sampled {
            d.prdata = word.unwrap_or(0);
            d.read_error = word.is_none();
        }
        let read_ends = q.waited && bus.psel && bus.penable && !bus.pwrite;
        if read_ends && !q.read_error && bus.paddr == regmap::COUNTER_HI {
            advance(&mut d.words, regmap::COUNTER_INDEX);
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        for (register, name) in &self.stored {
            probe.reg(name, Width(register.mask().count_ones()), self.word(register.offset));
        }
        probe.regs(self.regs.q(), &[]);
        probe.adders(2, Width(u20::BITS as u32));
    }
}
