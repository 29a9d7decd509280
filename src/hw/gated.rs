//! The part of the core that may lose power in sleep: the tap, the engine, the counters and all that scores them.
//! It is held in reset until the power is back. Of its memories, only the coefficients must keep their contents.

use arbitrary_int::u21;

use super::autonomous::{Advantage, AdvantageInputs, AdvantageTable, Audit, TableAccess};
use super::beats::EngineInputs;
use super::cells::{Clocked, CounterBank, Gated, Reg, Width};
use super::control::{Clear, Control, Orders, State};
use super::counter_port::CounterPort;
use super::engine::Engine;
use super::monitor::Monitor;
use super::params::Params;
use super::ports::Inputs;
use super::probe::Probe;
use super::registers::Registers;
use super::regmap::{self, Counter, Event};
use super::selector::{Live, Review, ReviewInputs, Scorer, ScorerInputs, Selector, SelectorInputs};
use super::structure::Structure;
use super::tap::{Tap, TapInputs};

pub struct GatedInputs<'a> {
    pub control: &'a Control,
    pub registers: &'a Registers,
    pub advantages: Option<&'a AdvantageTable>,
    pub orders: Orders,
    pub coefficient: Option<(usize, u21)>,
    /// The counter that software reads.
    pub request: Option<Counter>,
    /// A comparison may begin.
    pub due: bool,
    pub answer: Option<bool>,
    pub sound: bool,
    pub live: [u16; 2],
    /// The first side is.
    pub at_home: bool,
}

#[derive(Clone, Debug, Clocked)]
struct Scoring {
    counter_port: CounterPort,
    scorer: Scorer,
    selector: Selector,
    /// The autonomous mode has one of these.
    advantage: Option<Advantage>,
    review: Option<Review>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(counter))]
pub struct GatedDomain {
    pub tap: Tap,
    pub engine: Engine,
    events: CounterBank,
    /// There has been a fetch, and a data reference.
    fetched: Reg<bool>,
    accessed: Reg<bool>,
    scoring: Gated<Scoring>,
    audit: Option<Audit>,
    counter: Width,
}

impl GatedDomain {
    pub fn try_new(params: &Params) -> Result<Self, String> {
        Ok(Self {
            tap: Tap::new(params),
            engine: Engine::try_new(params)?,
            events: CounterBank::new(params.event_counters(), params.counter),
            fetched: Reg::default(),
            accessed: Reg::default(),
            scoring: Gated::new(Scoring {
                counter_port: CounterPort::default(),
                scorer: Scorer::new(params.selector()),
                selector: Selector::new(params.selector()),
                advantage: params.selector().has_refills().then(|| Advantage::new(params)),
                review: (params.has_autonomous() && params.selector().by_cache()).then(Review::default),
            }),
            audit: params.has_autonomous().then(|| Audit::new(params)),
            counter: params.counter,
        })
    }

    /// Every beat so far has reached the counters.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.tap.occupancy() == 0 && !self.engine.is_busy()
    }

    /// No register will change until the next beat or order.
    pub fn is_idle(&self) -> bool {
        self.audit.as_ref().is_none_or(Audit::is_idle)
            && self.tap.occupancy() == 0
            && self.engine.is_idle()
            && !self.is_reading()
            && !self.is_comparing()
    }

    #[inline]
    pub fn is_reading(&self) -> bool {
        !self.scoring.counter_port.is_empty()
    }

    #[inline]
    pub fn is_comparing(&self) -> bool {
        self.scoring.advantage.as_ref().is_some_and(|advantage| !advantage.is_idle()) || self.is_reviewing()
    }

    #[inline]
    fn is_reviewing(&self) -> bool {
        self.scoring.review.as_ref().is_some_and(|review| !review.is_idle())
    }

    /// The counters must soon be cleared.
    pub fn is_half_full(&self) -> bool {
        self.events.read(Event::Cycles as usize) >> (self.counter.0 - 1) == 1
    }

    #[inline]
    pub fn saturated(&self) -> bool {
        self.events.saturated() || self.engine.saturated()
    }

    pub fn count(&self) -> Option<u64> {
        self.scoring.counter_port.count()
    }

    #[inline]
    pub fn selector(&self) -> &Selector {
        &self.scoring.selector
    }

    pub fn scoring_cycles(&self) -> u64 {
        self.scoring.scorer.busy_cycles()
    }

    #[inline]
    pub fn gaining(&self) -> Option<bool> {
        match &self.scoring.review {
            Some(review) => review.is_finishing().then_some(false),
            None => self.scoring.advantage.as_ref()?.gaining(),
        }
    }

    #[inline]
    pub fn moves(&self, table: Option<&AdvantageTable>) -> Option<(usize, u16)> {
        match &self.scoring.review {
            Some(review) if review.moves() => Some((0, self.selector().choices()[0]?)),
            _ => self.scoring.advantage.as_ref()?.moves(table?),
        }
    }

    #[inline]
    pub fn is_proving(&self) -> bool {
        self.audit.as_ref().is_some_and(Audit::is_proving)
    }

    /// This cycle's verdict proves a miss of the cache in that row.
    #[inline]
    pub fn proves(&self, row: usize) -> bool {
        self.audit.as_ref().is_some_and(Audit::passes_proofs) && self.engine.evicts(row)
    }

    pub fn advantage_access(&self, sound: bool, live: [u16; 2]) -> TableAccess {
        let Scoring { scorer, selector, advantage, .. } = &*self.scoring;
        let trusted = sound || selector.rules().always_commits();
        advantage.as_ref().map(|advantage| advantage.access(trusted, live, scorer)).unwrap_or_default()
    }

    /// Comes before [`observe`](Self::observe), since the engine takes a read of a counter in its step.
    pub fn score(&mut self, inputs: &GatedInputs) {
        let empty = self.is_reviewing() && self.is_empty();
        let Scoring { counter_port, scorer, selector, advantage, review } = &mut *self.scoring;
        let autonomous = inputs.control.is_autonomous();
        let job = advantage.as_ref().and_then(|advantage| advantage.job(inputs.live));
        let trusted = inputs.sound || selector.rules().always_commits();
        if let Some((advantage, table)) = advantage.as_mut().zip(inputs.advantages) {
            advantage.step(&AdvantageInputs {
                abort: inputs.orders.abort,
                clear: inputs.control.clear().is_some(),
                due: inputs.due,
                answer: inputs.answer,
                trusted,
                period_cost: inputs.registers.word(regmap::PERIOD_COST),
                live: inputs.live,
                scorer,
                table,
            });
        }
        let reviews = review.as_mut().is_some_and(|review| {
            review.step(&ReviewInputs {
                abort: inputs.orders.abort,
                due: inputs.due,
                empty,
                trusted,
                answered: inputs.answer.is_some(),
                live: inputs.live[0],
                selector,
            })
        });
        // Sleep loses the selector's rules, so it takes them again at each waking.
        let launch = autonomous && inputs.control.clear().is_some();
        let orders = Orders { launch, select: inputs.orders.select || reviews, ..inputs.orders };
        let live = autonomous.then_some(Live { index: inputs.live[0], at_home: inputs.at_home });
        selector.step(&SelectorInputs::new(orders, inputs.registers.rules(), live, scorer));
        let take = scorer.step(&ScorerInputs {
            job: job.or(selector.job()),
            abort: orders.abort,
            energy_only: autonomous,
            rules: *selector.rules(),
            fetched: *self.fetched.q(),
            accessed: *self.accessed.q(),
            write: inputs.coefficient,
            count: counter_port.count(),
        });
        counter_port.step(scorer.request().or(inputs.request), take, &self.events, &mut self.engine);
    }

    /// The bus has a beat, and the tap looks at it.
    #[inline]
    pub fn is_offered(&self, bus: &Inputs, control: &Control) -> bool {
        (control.state() == State::Observe) & bus.has_beat() & !self.is_reviewing()
    }

    /// The tap, the engine and the event counters. Returns this cycle's events.
    #[inline]
    pub fn observe(
        &mut self,
        bus: &Inputs,
        control: &Control,
        drop: bool,
        pending: bool,
        monitor: &mut Monitor,
    ) -> u16 {
        let (clear, observing) = (control.clear(), control.state() == State::Observe);
        let (engine_stall, empty) = (self.engine.stall(), control.state() == State::Drain && self.is_empty());
        let offered = self.is_offered(bus, control);
        let beats = self.tap.head().filter(|_| engine_stall.is_none()).unwrap_or_default();
        let (mut events, regroups) =
            self.tap.step(&TapInputs { bus, offered, drop, clear: clear.is_some(), engine_stall }, monitor);
        events |= Event::Cycles.when(control.timing(offered, empty))
            | Event::Dropped.when(observing & bus.bus_lost);
        events |= self
            .engine
            .step(&EngineInputs { beats, clear, full_sets_only: control.is_autonomous() }, monitor);

        self.events.count(events);
        let happened = |event: Event| events & event.when(true) != 0;
        *self.fetched.d() |= happened(Event::Fetches);
        *self.accessed.d() |= happened(Event::Reads) | happened(Event::Writes);
        if let Some(audit) = &mut self.audit {
            audit.step(
                clear.is_some(),
                happened(Event::Dropped) || regroups,
                pending,
                engine_stall.is_none(),
            );
        }
        if clear.is_some() {
            self.events.clear();
            (*self.fetched.d(), *self.accessed.d()) = (false, false);
        }
        if clear == Some(0) {
            monitor.clear();
        }
        events
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &Params, clear: Clear, write: Option<(usize, u21)>) {
        let Scoring { counter_port, scorer, selector, advantage, review } = &*self.scoring;
        probe.storage("tap", Structure::Tap, |probe| self.tap.probe(probe));
        probe.wire("engine_ready", Width::BIT, self.engine.stall().is_none());
        probe.structure(Structure::Pipeline, |probe| self.engine.probe(probe, clear));
        probe.structure(Structure::Counters, |probe| {
            probe.module("events", |probe| self.events.probe(probe, |event| Event::NAMES[event]));
            probe.reg("fetched_q", Width::BIT, *self.fetched.q());
            probe.reg("accessed_q", Width::BIT, *self.accessed.q());
        });
        probe.structure(Structure::Selector, |probe| {
            probe.module("counter_port", |probe| counter_port.probe(probe, params.counter));
            probe.module("scorer", |probe| scorer.probe(probe, selector.rules(), write));
            probe.module("selector", |probe| selector.probe(probe));
            probe.instance("g_autonomous", |probe| {
                if let Some(advantage) = advantage {
                    probe.module_in("g_compares", "advantage", |probe| advantage.probe(probe));
                }
                if let Some(review) = review {
                    probe.module_in("g_reviews", "review", |probe| review.probe(probe));
                }
                self.audit.iter().for_each(|one| probe.module("audit", |probe| one.probe(probe)));
            });
        });
    }
}
