//! The caches that the tuner reconfigures, and the record of what it did to them under either policy.

use serde::Serialize;

use super::caches::{Access, Caches};
use super::candidates::{Candidates, SideConfiguration};
use super::history::{Ending, FIRST_STRIDE, History};
use super::programs::Issued;
use super::promise::Margin;
use super::totals::{Elapsed, Totals};
use crate::Result;
use crate::hw::Params;
use crate::sim::own_energy::{Meter, OwnEnergy};
use crate::sim::{Cause, Inexact, l2_port};
use crate::trace::{Kind, Step};

/// A long run keeps only its first decisions.
pub const MOST_DECISIONS: usize = 1000;

/// One periodic observation, or one switch of the autonomous mode. Positions count the references that came before.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// Where the observation began, or the tuner last woke.
    pub window_start: u64,
    /// Where the observation ended. The autonomous mode observes until it switches, and beyond.
    pub window_end: u64,
    /// Where the cache took the choice, or `None` if the trace ended first.
    pub applied_at: Option<u64>,
    /// Whether the tuner's counters had lost nothing.
    pub exact: bool,
    /// Whether any cache changed.
    pub changed: bool,
    /// What the caches were after it.
    pub configurations: Vec<SideConfiguration>,
}

/// One reason why some observations were not exact.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct InexactObservations {
    /// The kind of loss.
    pub cause: Cause,
    /// Whether the tuner was built to estimate in this way, as against having run out of something.
    pub expected: bool,
    /// How many observations had it.
    pub observations: u64,
    /// What happened in the first of them.
    pub message: String,
    /// The flags that would cure it.
    pub cure: String,
}

/// The time from the start of a program to a change of the caches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reaction {
    /// The program's references before the change.
    pub references: u64,
    /// The processor cycles that they took, with their misses.
    pub cycles: u64,
}

/// One trace of those that ran in a row.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// Its position among the traces that were given.
    pub trace: usize,
    /// The references that came before it.
    pub start: u64,
    /// How often the tuner changed a cache while it ran, each side counted apart.
    pub reconfigurations: u64,
    /// The first of those changes, if there was one.
    pub reaction: Option<Reaction>,
    /// The last of them.
    pub settled: Option<Reaction>,
    /// What the caches were at its end.
    pub configurations: Vec<SideConfiguration>,
    #[serde(skip)]
    start_cycle: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Log {
    /// Periodic observations, or wakings of the autonomous mode.
    pub observations: u64,
    pub observed_references: u64,
    /// Periodic observations whose choice came before the end of the trace.
    pub applied: u64,
    /// Periodic observations in which the selector found nothing within the limits for some side.
    pub without_choice: u64,
    pub inexact_observations: u64,
    pub causes: Vec<InexactObservations>,
    /// What makes any count of these caches an estimate.
    pub always_inexact: Vec<Inexact>,
    pub dropped: u64,
    pub decisions: Vec<Decision>,
    pub programs: Vec<Program>,
}

impl Log {
    pub fn observed(&mut self, inexact: &[Inexact], params: &Params) {
        self.observations += 1;
        self.inexact_observations += u64::from(!inexact.is_empty());
        for Inexact { cause, message, cure, .. } in inexact.iter().cloned() {
            match self.causes.iter_mut().find(|known| known.cause == cause) {
                Some(known) => known.observations += 1,
                None => self.causes.push(InexactObservations {
                    cause,
                    expected: cause.is_expected(params),
                    observations: 1,
                    message,
                    cure,
                }),
            }
        }
    }

    pub fn decided(&mut self, decision: Decision) {
        self.decisions.extend((self.decisions.len() < MOST_DECISIONS).then_some(decision));
    }
}

pub struct Tuned<'a> {
    pub now: Elapsed,
    pub caches: Caches<'a>,
    /// The caches as they started, never changed.
    home: Caches<'a>,
    /// The tuner stands on the port of an L2 that is not exclusive.
    pub at_l2: bool,
    /// Only the autonomous mode makes a promise.
    pub margin: Option<Margin>,
    /// The ledger's balance when the meter was last brought up to date.
    pub balance_nj: Option<f64>,
    pub meter: Meter<'a>,
    /// The processor cycles for which the tuner has held the processor.
    pub stall_cycles: u64,
    history: History,
    home_history: History,
    pub log: Log,
    /// The processor waits for misses and flushes.
    pub waits: bool,
}

impl<'a> Tuned<'a> {
    pub fn new(sides: &'a [Candidates], home: &[usize], meter: Meter<'a>, waits: bool) -> Result<Self> {
        let at_l2 = l2_port::is_needed(sides[0].space);
        let l2_port = at_l2.then(|| Inexact {
            cause: Cause::L2Port,
            count: 1,
            message: "the tuner watches the port of the L2 and changes only that, though a change empties every level".into(),
            cure: "none in the tuner; `cachetuner sweep` counts every hierarchy".into(),
        });
        let always_inexact = Inexact::of_policies(sides[0].space).into_iter().chain(l2_port).collect();
        Ok(Self {
            now: Elapsed::start(&sides[0].criteria.model),
            caches: Caches::new(sides, home.iter().copied())?,
            home: Caches::new(sides, home.iter().copied())?,
            at_l2,
            margin: None,
            balance_nj: None,
            meter,
            stall_cycles: 0,
            history: History::new(FIRST_STRIDE),
            home_history: History::new(FIRST_STRIDE),
            log: Log { always_inexact, ..Log::default() },
            waits,
        })
    }

    #[inline]
    pub fn position(&self) -> u64 {
        self.now.position()
    }

    pub fn totals(&self) -> Totals {
        self.caches.totals(self.now)
    }

    pub fn configurations(&self) -> Vec<SideConfiguration> {
        self.caches.configurations(self.now)
    }

    pub fn own_energy(&self) -> OwnEnergy {
        self.meter.energy(self.totals().cycles)
    }

    /// The execution time so far.
    fn cycles(&self) -> f64 {
        self.totals().cycles + self.stall_cycles as f64
    }

    /// The step as the tuner sees it. On an L2's port it counts the fetches, and sees no data reference.
    #[inline]
    pub fn on_bus(&self, step: Step) -> Step {
        Step { cached: step.cached && (!self.at_l2 || step.reference.kind == Kind::Fetch), ..step }
    }

    /// The next access begins with a sample, so the meter should be up to date.
    #[inline]
    pub fn is_sample_due(&self) -> bool {
        self.history.due() == self.position()
    }

    #[inline(always)]
    pub fn access(&mut self, issued: Issued) -> Option<Access<'_>> {
        if self.margin.as_ref().is_some_and(Margin::is_stale) {
            self.settle();
        }
        if self.is_sample_due() {
            self.sample();
        }
        if self.log.programs.last().is_none_or(|program| program.trace != issued.program) {
            self.begin_program(issued.program);
        }
        let Step { reference, cycle, cached, .. } = issued.step;
        self.now.step((reference.kind, cached), cycle);
        let [home, tuned] = match cached {
            true => [self.home.access(reference), self.caches.access(reference)],
            false => [None; 2],
        };
        match &mut self.margin {
            // A line can be dirty in both levels at once.
            Some(margin) if self.at_l2 && home.or(tuned).is_some() => margin.skip(),
            Some(margin) => {
                let misses_nj = [home, tuned].map(|access| access.map_or(0.0, Access::energy_nj));
                margin.step((reference.kind, cached), misses_nj, self.now.idle_cycles(), self.now.position());
            }
            None => {}
        }
        tuned
    }

    fn settle(&mut self) {
        self.margin.iter_mut().for_each(|margin| margin.settle([&self.home, &self.caches], self.now));
    }

    /// Takes a reference, and returns the cycles for which the clocked processor waits.
    pub fn run(&mut self, issued: Issued) -> f64 {
        let waits = self.waits;
        self.access(issued).filter(|_| waits).map_or(0.0, Access::wait)
    }

    #[cold]
    fn sample(&mut self) {
        let tuner_nj = self.own_energy().total();
        self.history.sample(&self.caches, self.now, tuner_nj);
        self.home_history.sample(&self.home, self.now, 0.0);
        self.sample_margin();
    }

    fn sample_margin(&mut self) {
        self.settle();
        self.margin.iter_mut().for_each(|margin| margin.sample(self.now.position(), self.balance_nj));
    }

    /// After the last reference: where the tuned caches and the home caches stand.
    pub fn finish(&mut self) -> [Ending; 2] {
        self.end_program();
        self.sample_margin();
        [
            Ending::of(&self.caches, self.now, self.history.clone(), self.own_energy().total()),
            Ending::of(&self.home, self.now, self.home_history.clone(), 0.0),
        ]
    }

    #[cold]
    fn begin_program(&mut self, trace: usize) {
        self.end_program();
        self.log.programs.push(Program {
            trace,
            start: self.now.position(),
            reconfigurations: 0,
            reaction: None,
            settled: None,
            configurations: Vec::new(),
            start_cycle: self.cycles(),
        });
    }

    fn end_program(&mut self) {
        if let Some(program) = self.log.programs.last_mut() {
            program.configurations = self.caches.configurations(self.now);
        }
    }

    /// The cycles that the flush takes, or `None` if the side has that configuration already.
    pub fn reconfigure(&mut self, side: usize, index: usize) -> Option<f64> {
        let flush_cycles = self.caches.reconfigure(side, index, self.now)?;
        self.settle();
        let cycles = self.cycles();
        if let Some(program) = self.log.programs.last_mut() {
            let references = self.now.position() - program.start;
            program.reconfigurations += 1;
            program.settled =
                Some(Reaction { references, cycles: (cycles - program.start_cycle).round() as u64 });
            program.reaction = program.reaction.or(program.settled);
        }
        Some(flush_cycles)
    }
}
