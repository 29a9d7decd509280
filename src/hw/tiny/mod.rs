//! The core of the preset `tiny`: one SPCE unit, which the sides and line sizes share in time, and the ledger. It works
//! only in autonomous mode, and never holds the processor.

mod control;
mod filter;
mod gated;
mod params;
mod period;
mod proofs;
mod queue;
mod registers;
mod scorer;
mod stacks;
#[cfg(test)]
mod tests;

use control::{Control, ControlInputs, Report};
use gated::{FromLedger, GatedDomain, GatedInputs, Seen, Watch};
pub use params::{THRESHOLD, THRESHOLD_SHARE, TinyParams, TinySettings};
pub use period::TICKS;
use registers::{Effects, Identity, Registers, View};

use super::bits::packed;
use super::cells::{Clocked, Gated, Memo, may_skip};
use super::config_register::{Config, ConfigRegister};
use super::ledger::{Ledger, LedgerInputs};
use super::monitor::Monitor;
use super::probe::Probe;
use super::structure::Structure;
use super::{Inputs, Outputs, Params, State, identity, regmap};

/// The wires that beats cannot change. They follow from the registers that [`Tiny::decide`] drives.
#[derive(Clone, Copy, Debug, Default)]
struct Wires {
    /// While a slot runs.
    watch: Option<Watch>,
    counts_pauses: bool,
    /// Nothing is under way beyond the stacks.
    steady: bool,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, takes))]
pub struct Tiny {
    params: TinyParams,
    takes: [bool; 2],
    registers: Gated<Registers>,
    control: Control,
    pub gated: Gated<GatedDomain>,
    ledger: Ledger,
    configs: Gated<Vec<ConfigRegister>>,
    wires: Memo<Wires>,
}

impl Tiny {
    pub fn new(design: &Params, params: &TinyParams) -> Self {
        let identity = Identity {
            configs: params.ledger.configs,
            features: identity::features(design),
            design: identity::design_hash(design),
            estimates: regmap::flags([
                (regmap::STATUS_SAMPLED, params.group().0 > 0),
                (regmap::STATUS_HASHED, true),
            ]),
        };
        Self {
            params: params.clone(),
            takes: design.takes(),
            registers: Gated::new(Registers::new(identity)),
            control: Control::new(params),
            gated: Gated::new(GatedDomain::new(params)),
            ledger: Ledger::new(params.ledger),
            configs: Gated::new(vec![ConfigRegister::default(); params.sides.len()]),
            wires: Memo::default(),
        }
    }

    pub fn outputs(&self, bus: &Inputs) -> Outputs {
        let view = self.view();
        Outputs {
            bus_ready: self.bus_ready(),
            observing: self.control.is_running(),
            prdata: self.registers.read(bus.paddr, &view).unwrap_or(0),
            pready: true,
            pslverr: self.registers.pslverr(bus, &view),
            irq: self.registers.irq(),
            config_valid: packed(&view.configs.map(|config| config.valid)),
            config: view.configs.map(|config| config.index),
            reconfig_req: packed(&view.configs.map(|config| config.pending)),
            asleep: self.state() == State::Sleep,
        }
    }

    #[inline]
    pub fn state(&self) -> State {
        self.control.state()
    }

    #[inline]
    pub fn bus_ready(&self) -> bool {
        true
    }

    pub fn status(&self) -> u32 {
        self.registers.status(self.state())
    }

    #[inline]
    pub fn configs(&self) -> [Config; 2] {
        [0, 1].map(|side| self.configs.get(side).map(ConfigRegister::config).unwrap_or_default())
    }

    #[inline]
    pub fn ledger(&self) -> Option<&Ledger> {
        Some(&self.ledger)
    }

    /// With idle inputs, an edge would change no register.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.state() == State::Sleep
            && self.ledger.is_idle()
            && self.control.is_idle(self.ledger.need(true, self.live()))
            && !self.is_switching()
    }

    #[inline]
    fn live(&self) -> [u16; 2] {
        self.configs().map(|config| config.index)
    }

    #[inline]
    fn away(&self) -> [bool; 2] {
        let (live, home) = (self.live(), self.ledger.home());
        [live[0] != home[0], live[1] != home[1]]
    }

    #[inline]
    fn is_switching(&self) -> bool {
        self.configs.iter().any(|register| register.config().pending)
    }

    /// Everything that may be gated takes what it holds in `other`.
    #[cfg(test)]
    pub fn lose_power(&mut self, other: &Self) {
        self.gated.scramble(&other.gated);
        self.gated.reset();
        self.wires.forget();
    }

    fn view(&self) -> View<'_> {
        View { state: self.state(), configs: self.configs(), ledger: &self.ledger }
    }

    /// Most cycles reach only the ledger's counts, the timer and the filter. The rest is skipped while it is idle.
    #[inline]
    pub fn tick(&mut self, bus: &Inputs, _: &mut Monitor) {
        if !self.wires.is_known() {
            self.work_out_wires();
        }
        let Wires { watch, counts_pauses, steady } = &*self.wires;
        let block_ends = self.ledger.count(bus.references(), *counts_pauses);
        let mut stirs = !steady | block_ends.contains(&true) | !may_skip();
        stirs |= bus.psel | bus.bus_lost | bus.live_dirty | (bus.live_miss != 0);

        let (running, mut seen) = (watch.is_some(), Seen::default());
        if let Some(watch) = watch {
            let beats = [bus.fetch_valid.then_some(bus.fetch_addr), bus.data_valid.then_some(bus.data_addr)];
            if bus.bus_lost || !self.gated.ignores(watch, beats) || !may_skip() {
                seen = self.gated.observe(&self.params, watch, beats, bus.bus_lost);
                stirs |= seen.verdict.counts() | seen.proof.is_some();
            }
            stirs = stirs || self.control.time_pause(bus.fetch_valid | bus.data_valid);
        }
        if stirs {
            self.decide(bus, block_ends, seen);
            self.wires.forget();
        }

        self.clock();
        // The reset of the gated domain is asynchronous, so it acts in the cycle in which the slot has ended.
        if running && !self.control.is_running() {
            self.gated.reset();
        }
    }

    #[inline(never)]
    fn work_out_wires(&mut self) {
        let (running, slot) = (self.control.is_running(), self.control.slot());
        self.wires.set(Wires {
            watch: running.then(|| self.gated.watch(&self.params, slot, self.away())),
            counts_pauses: self.ledger.counts_pauses(),
            steady: self.ledger.only_counts(running & slot.audit)
                && (!running || self.gated.waits_to_count(self.registers.q().length.value()))
                && self.control.is_steady(self.ledger.need(true, self.live()))
                && !self.is_switching(),
        });
    }

    /// The counters of the period, the scorer, the ledger's books, the control and the registers.
    #[inline(never)]
    fn decide(&mut self, bus: &Inputs, block_ends: [bool; 3], Seen { verdict, proof }: Seen) {
        let (state, running, slot, configs) =
            (self.state(), self.control.is_running(), self.control.slot(), self.configs());
        let (live, pending) = (configs.map(|config| config.index), configs.map(|config| config.pending));
        let (params, enable) = (&self.params, state != State::Idle);
        let (live_miss, dirty) = bus.live_events(self.takes, params.sides.len() == 2);
        let effects = if bus.psel { self.registers.effects(bus, &self.view()) } else { Effects::default() };
        let need = self.ledger.need(enable, live);

        let mut to_ledger = LedgerInputs {
            write: effects.ledger,
            launch: effects.launch,
            enable,
            live,
            pending,
            block_ends,
            miss: live_miss,
            dirty,
            auditing: running & slot.audit,
            ..LedgerInputs::default()
        };
        let (from_ledger, report) = if running {
            let settings = self.registers.q();
            let inputs = GatedInputs {
                state,
                slot,
                threshold: settings.threshold.value(),
                length: settings.length.value(),
                hits: self.registers.hits(),
                live_miss,
                live,
                away: self.away(),
                quoted: self.ledger.quoted(),
            };
            let request = self.gated.request(params, &inputs);
            to_ledger.proof = [proof == Some(0), proof == Some(1)];
            (to_ledger.moves, to_ledger.quote, to_ledger.subject) =
                (request.moves, request.quote, request.subject);
            to_ledger.subject.side = slot.side;
            let outputs = self.ledger.step(&to_ledger);
            let ledger =
                FromLedger { blocks: outputs.blocks, answered: outputs.answered, low: self.control.is_low() };
            (outputs, self.gated.judge(params, &inputs, verdict, ledger))
        } else {
            if state == State::Clear {
                self.gated.clear(params, self.control.timer(), self.ledger.home());
            }
            to_ledger.subject.side = slot.side;
            (self.ledger.step(&to_ledger), Report::default())
        };

        let switch = from_ledger.load != [None; 2];
        let inputs = ControlInputs {
            launch: effects.launch,
            abort: effects.abort,
            wake_delay: self.registers.q().wake_delay,
            beat: bus.fetch_valid | bus.data_valid,
            live_miss: live_miss[0] | live_miss[1],
            block: from_ledger.blocks[0] | from_ledger.blocks[1],
            pending: pending[0] | pending[1],
            need,
            report,
        };
        self.control.step(params, &inputs);
        if bus.psel | switch | inputs.pending | inputs.block | bus.bus_lost | !may_skip() {
            self.registers.step(bus, &effects, switch, bus.bus_lost && enable, from_ledger.blocks[0]);
            for (side, register) in self.configs.iter_mut().enumerate() {
                let load = from_ledger.load[side].or(effects.config[side]);
                register.step(load, bus.reconfig_ack >> side & 1 == 1, effects.abort && !enable);
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        probe.storage("control", Structure::Control, |probe| self.control.probe(probe, &self.params));
        probe.instance("u_gated", |probe| self.gated.probe(probe, &self.params));
        probe.storage("ledger", Structure::Control, |probe| self.ledger.probe(probe));
        probe.structure(Structure::Control, |probe| {
            for (side, register) in self.configs.iter().enumerate() {
                let (name, rtl) =
                    (format_args!("config{side}"), format_args!("g_side[{side}].g_present.u_config"));
                probe.scope(name, rtl, |probe| register.probe(probe, self.params.ledger.index()));
            }
            probe.module("registers", |probe| self.registers.probe(probe));
        });
    }
}
