//! The core of every preset but `tiny`: the parts that are always powered, around those that are not.

use super::autonomous::{BLOCK, CreditInputs, TableAccess};
use super::bits::packed;
use super::cells::{Clocked, Gated, Reg, Width, may_skip};
use super::config_register::{AckTimer, Config, ConfigRegister};
use super::control::{Control, ControlInputs, Orders, State};
use super::gated::{GatedDomain, GatedInputs};
use super::identity;
use super::ledger::Ledger;
use super::monitor::Monitor;
use super::params::Params;
use super::policy::{Policy, PolicyInputs, Switches};
use super::ports::{Inputs, Outputs};
use super::probe::{Probe, Probed};
use super::registers::{Effects, Permits, Readable, Registers};
use super::regmap::{self, Event};
use super::structure::Structure;

const FIRST_LOSS: usize = Event::Dropped as usize;

/// What went wrong in the last observation. It outlasts sleep.
#[derive(Clone, Copy, Debug, Default, Probed)]
struct Flags {
    /// A bit for each event counter from `Dropped` on.
    lost: u8,
    saturated: bool,
    /// No selection has ended since the observation, or the autonomous mode, began.
    unfinished: bool,
}

#[derive(Clone, Debug, Default, Clocked)]
struct Configs {
    /// With one side, the second is not built, and nothing loads it.
    sides: [ConfigRegister; 2],
    timer: AckTimer,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(estimates, expected, dormant))]
pub struct Core {
    control: Control,
    pub gated: Gated<GatedDomain>,
    flags: Reg<Flags>,
    policy: Option<Policy>,
    configs: Gated<Configs>,
    registers: Gated<Registers>,
    /// The flags in `STATUS` that are properties of the design, and the losses that it expects.
    estimates: u32,
    expected: u32,
    /// The gated domain has had an edge in reset, so further ones would not change it.
    dormant: bool,
}

impl Core {
    /// Refuses if the host does not grant the memory.
    pub fn try_new(params: &Params) -> Result<Self, String> {
        let estimates = [
            (regmap::STATUS_SAMPLED, identity::is_sampled(params)),
            (regmap::STATUS_HASHED, params.hash.is_some()),
        ];
        Ok(Self {
            control: Control::new(params.clear_rows(), params.has_autonomous()),
            gated: Gated::new(GatedDomain::try_new(params)?),
            flags: Reg::default(),
            policy: params.has_autonomous().then(|| Policy::new(params)),
            configs: Gated::default(),
            registers: Gated::new(Registers::new(params)),
            estimates: regmap::flags(estimates),
            expected: identity::expected_losses(params),
            dormant: false,
        })
    }

    pub fn outputs(&self, bus: &Inputs) -> Outputs {
        let configs = self.configs();
        Outputs {
            bus_ready: self.bus_ready(),
            observing: self.state() == State::Observe,
            prdata: self.registers.prdata(),
            pready: self.registers.pready(bus),
            pslverr: self.registers.pslverr(bus, self.permits()),
            irq: self.registers.irq(),
            config_valid: packed(&configs.map(|config| config.valid)),
            config: configs.map(|config| config.index),
            reconfig_req: packed(&configs.map(|config| config.pending)),
            asleep: self.state() == State::Sleep,
        }
    }

    #[inline]
    pub fn state(&self) -> State {
        self.control.state()
    }

    #[inline]
    pub fn bus_ready(&self) -> bool {
        self.gated.tap.bus_ready(self.state() == State::Observe, self.registers.mode(regmap::MODE_DROP))
    }

    #[inline]
    pub fn configs(&self) -> [Config; 2] {
        self.configs.sides.each_ref().map(ConfigRegister::config)
    }

    #[inline]
    fn live(&self) -> [u16; 2] {
        self.configs().map(|config| config.index)
    }

    pub fn ledger(&self) -> Option<&Ledger> {
        self.policy.as_ref().map(|policy| &policy.ledger)
    }

    /// With idle inputs, an edge would change no register.
    pub fn is_idle(&self) -> bool {
        let gated = if self.control.is_powered() { self.gated.is_idle() } else { self.dormant };
        let credit =
            self.policy.as_ref().is_none_or(|policy| policy.credit.is_idle() && policy.ledger.is_idle());
        let flags = self.policy.is_none() || self.flags.q().saturated == self.is_saturated();
        self.control.is_idle()
            && gated
            && credit
            && flags
            && !self.is_configuring()
            && !self.registers.has_waited()
    }

    pub fn status(&self) -> u32 {
        let aborted = self.flags.q().unfinished && self.state() == State::Idle;
        let flags = [
            (regmap::STATUS_AUTONOMOUS, self.control.is_autonomous()),
            (regmap::STATUS_SATURATED, self.is_saturated()),
            (regmap::STATUS_FAULT, aborted || !self.is_sound()),
            (regmap::STATUS_ABORTED, aborted),
            (regmap::STATUS_NO_ACK, self.is_overdue()),
        ];
        self.state() as u32 | self.losses() | regmap::flags(flags) | self.estimates
    }

    fn losses(&self) -> u32 {
        u32::from(self.flags.q().lost) * regmap::STATUS_DROPPED
    }

    #[inline]
    fn is_saturated(&self) -> bool {
        self.flags.q().saturated || self.gated.saturated()
    }

    fn is_sound(&self) -> bool {
        self.losses() & !self.expected == 0 && !self.is_saturated()
    }

    #[inline]
    fn is_pending(&self) -> bool {
        self.configs.sides.iter().any(|side| side.config().pending)
    }

    #[inline]
    fn is_overdue(&self) -> bool {
        self.configs.timer.has_expired() && self.is_pending()
    }

    #[inline]
    fn is_configuring(&self) -> bool {
        self.is_pending() || !self.configs.timer.is_idle()
    }

    fn permits(&self) -> Permits {
        Permits {
            scoring: self.state() == State::Select
                || self.control.is_autonomous()
                || !self.control.is_powered(),
            configurable: self.control.is_resting() && !self.is_pending(),
            autonomous: self.control.is_autonomous(),
            priced: self.ledger().is_some_and(Ledger::is_priced),
            promised: self.policy.as_ref().is_some_and(Policy::is_promised),
        }
    }

    fn choices(&self) -> [Option<u16>; 2] {
        if self.flags.q().unfinished { [None; 2] } else { self.gated.selector().choices() }
    }

    #[cfg(test)]
    pub fn lose_power(&mut self, other: &Self) {
        self.gated.scramble(&other.gated);
        self.gated.reset();
        self.dormant = false;
    }

    /// One rising edge.
    #[inline]
    pub fn tick(&mut self, bus: &Inputs, monitor: &mut Monitor) {
        let was_powered = self.control.is_powered();
        self.dormant &= !was_powered && may_skip();
        self.step(bus, monitor);
        self.clock();
        let stays_powered = was_powered && self.control.is_powered();
        if !stays_powered && !self.dormant {
            self.gated.reset();
            self.dormant = !was_powered;
        }
    }

    #[inline]
    fn step(&mut self, bus: &Inputs, monitor: &mut Monitor) {
        if !self.is_steady(bus) || !may_skip() {
            self.manage(bus);
        }
        if !self.dormant {
            let (drop, pending) = (self.registers.mode(regmap::MODE_DROP), self.is_pending());
            let events = self.gated.observe(bus, &self.control, drop, pending, monitor);
            if events >> FIRST_LOSS != 0 && self.control.clear().is_none() {
                self.flags.d().lost |= (events >> FIRST_LOSS) as u8;
            }
        }
    }

    /// Only the tap, the engine and the counters have work in this cycle.
    #[inline]
    fn is_steady(&self, bus: &Inputs) -> bool {
        let serving = bus.psel | self.registers.has_waited() | self.gated.is_reading();
        self.control.is_steady() & bus.has_beat() & !serving & !self.is_configuring() & self.policy.is_none()
    }

    /// The control, and all that it starts and stops.
    #[inline(never)]
    fn manage(&mut self, bus: &Inputs) {
        let effects = if bus.psel { self.registers.effects(bus, self.permits()) } else { Effects::default() };
        let empty = matches!(self.state(), State::Observe | State::Drain) && self.gated.is_empty();
        let pending = self.is_pending();
        let orders = self.control.orders(effects.command, empty, pending);
        let (comparing, gaining) = (self.gated.is_comparing(), self.gated.gaining());
        let due = !pending
            && self.state() == State::Observe
            && self.policy.as_ref().is_some_and(|policy| policy.credit.is_due());
        let deciding =
            bus.psel || orders.select || due || comparing || self.state() == State::Select || !may_skip();

        let (references, overdue) =
            (if self.bus_ready() { bus.references() } else { [false; 2] }, self.is_overdue());
        let (configs, control, gated) = (self.configs(), &self.control, &*self.gated);
        let switches = self.policy.as_mut().map_or(Switches::default(), |policy| {
            let write = effects.ledger;
            policy.account(&PolicyInputs { bus, references, control, orders, gated, configs, overdue, write })
        });
        let switching = switches.load != [None; 2];
        if !self.dormant {
            if deciding || switching || self.gated.is_reading() || self.control.clear().is_some() {
                self.score(bus, &effects, orders, due, switches);
            }
        } else if switching {
            self.step_advantages(TableAccess::default(), orders, switches);
        }
        let selected = deciding
            && self.gated.selector().is_finishing()
            && !orders.abort
            && !self.control.is_autonomous();
        let mut interrupt = selected || switching;
        if deciding || switching || self.is_configuring() {
            interrupt |= self.configure(bus, &effects, orders, selected, switches.load);
        }
        if bus.psel || interrupt || self.registers.has_waited() || !may_skip() {
            self.serve(bus, interrupt);
        }

        let (q, clear) = (*self.flags.q(), self.control.clear().is_some());
        *self.flags.d() = Flags {
            lost: if clear { 0 } else { q.lost },
            saturated: self.policy.is_some() && !clear && self.is_saturated(),
            unfinished: clear || orders.launch || (q.unfinished && !selected),
        };

        let need = |policy: &Policy| policy.ledger.need(self.control.is_autonomous(), self.live());
        let spent = |(policy, gaining): (&Policy, bool)| {
            self.gated.is_half_full()
                || (!gaining && policy.credit.is_spent(need(policy).low && self.gated.is_proving()))
        };
        let wakes = |policy: &Policy| need(policy).audit || policy.credit.may_wake(&self.registers);
        let offered = self.gated.is_offered(bus, &self.control);
        let inputs = ControlInputs {
            orders,
            command: effects.command,
            window: self.registers.word(regmap::WINDOW),
            wake_delay: self.registers.word(regmap::WAKE_DELAY),
            // A period of no blocks is the longest.
            patience: (u32::from((self.registers.word(regmap::PERIOD) as u16).wrapping_sub(1)) + 1) * BLOCK,
            offered,
            references: u32::from(offered & references[0]) + u32::from(offered & references[1]),
            empty,
            waiting: comparing || due || (pending && !overdue),
            selector_busy: self.gated.selector().is_busy(),
            sleep: self.policy.as_ref().zip(gaining).is_some_and(spent)
                || (overdue && !comparing && self.control.is_autonomous()),
            wake: bus.has_beat() && !pending && self.policy.as_ref().is_some_and(wakes),
        };
        let halted = self.control.step(&inputs);

        if let Some(Policy { credit, .. }) = &mut self.policy {
            credit.step(&CreditInputs {
                launch: orders.launch,
                control: &self.control,
                registers: &self.registers,
                references,
                live_miss: bus.live_miss,
                begun: due && !comparing,
                pays: halted || gaining == Some(false),
            });
        }
    }

    fn step_advantages(&mut self, access: TableAccess, orders: Orders, switches: Switches) {
        let voids = switches.load.map(|load| orders.launch || load.is_some());
        self.policy
            .iter_mut()
            .flat_map(|policy| &mut policy.advantages)
            .for_each(|table| table.step(access, voids));
    }

    /// The scorer, the modules that give it jobs, and the advantages that they keep.
    #[inline(never)]
    fn score(&mut self, bus: &Inputs, effects: &Effects, orders: Orders, due: bool, switches: Switches) {
        let inputs = GatedInputs {
            control: &self.control,
            registers: &self.registers,
            advantages: self.policy.as_ref().and_then(|policy| policy.advantages.as_deref()),
            orders,
            coefficient: effects.coefficient,
            request: self.registers.request(bus, self.permits()),
            due,
            answer: switches.answer,
            sound: self.is_sound(),
            live: self.live(),
            at_home: self.ledger().is_some_and(|ledger| ledger.home()[0] == self.live()[0]),
        };
        let access = self.gated.advantage_access(inputs.sound, inputs.live);
        self.gated.score(&inputs);
        self.step_advantages(access, orders, switches);
    }

    /// Loads the configuration registers. True if a request has just become overdue.
    #[inline(never)]
    fn configure(
        &mut self,
        bus: &Inputs,
        effects: &Effects,
        orders: Orders,
        selected: bool,
        switches: [Option<u16>; 2],
    ) -> bool {
        let selector = self.gated.selector();
        let chosen = if selected && selector.rules().commits(self.is_sound()) {
            selector.choices()
        } else {
            self.choices().map(|choice| choice.filter(|_| effects.command.commit))
        };
        let (pending, withdraw) = (self.is_pending(), orders.abort && self.is_overdue());
        let Configs { sides, timer } = &mut *self.configs;
        for (side, register) in sides.iter_mut().enumerate() {
            let load = switches[side].or(effects.config[side]).or(chosen[side]);
            register.step(load, bus.reconfig_ack >> side & 1 == 1, withdraw);
        }
        timer.step(pending, self.registers.word(regmap::ACK_TIMEOUT))
    }

    #[inline(never)]
    fn serve(&mut self, bus: &Inputs, interrupt: bool) {
        let ledger = self.policy.as_ref().map(|policy| &policy.ledger);
        let readable = self.registers.is_reading(bus).then(|| Readable {
            ledger,
            status: self.status(),
            count: self.gated.count(),
            credit: self.policy.as_ref().map_or(0, |policy| policy.credit.credit()),
            choices: self.choices(),
            configs: self.configs(),
        });
        let permits = self.permits();
        self.registers.step(bus, permits, interrupt, readable);
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &Params, bus: &Inputs) {
        let coefficient = self.registers.effects(bus, self.permits()).coefficient;
        probe.storage("control", Structure::Control, |probe| self.control.probe(probe));
        probe.instance("u_gated", |probe| self.gated.probe(probe, params, self.control.clear(), coefficient));
        probe.structure(Structure::Control, |probe| {
            let lost = Width((params.event_counters() - FIRST_LOSS) as u32);
            probe.regs(
                self.flags.q(),
                &[("lost", lost), ("saturated", Width(params.has_autonomous().into()))],
            );
            if let Some(policy) = &self.policy {
                let access = self.gated.advantage_access(self.is_sound(), self.live());
                probe.instance("g_autonomous", |probe| policy.probe(probe, access));
            }
            for (side, register) in self.configs.sides[..params.sides()].iter().enumerate() {
                let (name, rtl) =
                    (format_args!("config{side}"), format_args!("g_side[{side}].g_present.u_config"));
                probe.scope(name, rtl, |probe| register.probe(probe, Width::indexing(params.configs())));
            }
            probe.module("ack_timer", |probe| self.configs.timer.probe(probe));
            probe.module("registers", |probe| self.registers.probe(probe));
        });
    }
}
