//! The caches of all the strategies, fed the same references.

use super::Schedule;
use super::intrusive::Intrusive;
use super::live::LiveCache;
use super::menu::{Menu, by_side};
use super::oracle::Oracle;
use super::overhead::Meter;
use super::spend::Spend;
use super::study::{Course, Strategy};
use super::timeline::{Sample, Timeline};
use crate::energy::{Counts, Model};
use crate::engine::Engine;
use crate::space::{Activity, Side};
use crate::trace::{Kind, Reference};

const LIVE: [Strategy; 3] = [Strategy::Largest, Strategy::Tuner, Strategy::Intrusive];
const FIRST_STRIDE: u64 = 256;

/// One side, or the hierarchy.
struct Lane<'a> {
    menu: &'a Menu<'a>,
    largest: LiveCache<'a>,
    tuned: LiveCache<'a>,
    intrusive: Intrusive<'a>,
    oracle: Oracle<'a>,
}

impl Lane<'_> {
    fn live(&self, strategy: Strategy) -> Option<&LiveCache<'_>> {
        match strategy {
            Strategy::Largest => Some(&self.largest),
            Strategy::Tuner => Some(&self.tuned),
            Strategy::Intrusive => Some(&self.intrusive.cache),
            Strategy::BestFixed | Strategy::Oracle => None,
        }
    }

    /// The strategy's present configuration, and what its cache has cost.
    fn standing(&self, strategy: Strategy, activity: Activity) -> (Counts, Spend) {
        let (configuration, spend) = match self.live(strategy) {
            Some(cache) => (cache.configuration(), cache.spent(activity)),
            None if strategy == Strategy::BestFixed => self.oracle.best_fixed(),
            None => (self.oracle.configuration.expect("an interval has ended"), self.oracle.spent),
        };
        (self.menu.blanks[configuration], spend)
    }
}

pub struct Field<'a> {
    model: &'a Model,
    interval: u64,
    /// Every configuration, never flushed.
    engine: Engine,
    lanes: Vec<Lane<'a>>,
    activity: Activity,
    /// Indexed by strategy. The live caches are sampled together, and the oracle where an interval ends.
    timelines: [Timeline; Strategy::ALL.len()],
    pub meter: Meter<'a>,
}

impl<'a> Field<'a> {
    pub fn new(menus: &'a [Menu], engine: Engine, schedule: Schedule, meter: Meter<'a>) -> Self {
        let lane = |menu| Lane {
            menu,
            largest: LiveCache::new(menu, menu.largest()),
            tuned: LiveCache::new(menu, menu.largest()),
            intrusive: Intrusive::new(menu, schedule),
            oracle: Oracle::new(menu),
        };
        let stride = |strategy| if LIVE.contains(&strategy) { FIRST_STRIDE } else { schedule.interval };
        Self {
            model: &menus[0].criteria.model,
            interval: schedule.interval,
            engine,
            lanes: menus.iter().map(lane).collect(),
            activity: Activity::default(),
            timelines: Strategy::ALL.map(|strategy| Timeline::new(stride(strategy))),
            meter,
        }
    }

    /// References so far.
    pub fn position(&self) -> u64 {
        self.activity.references(Side::Unified)
    }

    pub fn feed(&mut self, mut references: &[Reference]) {
        while !references.is_empty() {
            let (now, activity) = (self.position(), self.activity);
            // What falls due here waits for the next reference, so that nothing is done after the last.
            if now > 0 {
                self.look_back(false);
            }
            let trials = self.lanes.iter_mut().map(|Lane { intrusive, .. }| {
                if intrusive.due == now {
                    intrusive.act(activity);
                }
                intrusive.due
            });
            let marks =
                [(now + 1).next_multiple_of(self.interval), self.timelines[Strategy::Tuner as usize].due()];
            let length = trials.chain(marks).map(|due| due - now).fold(references.len() as u64, u64::min);
            let (stretch, rest) = references.split_at(length as usize);
            self.run(stretch);
            references = rest;
        }
    }

    fn run(&mut self, references: &[Reference]) {
        self.engine.feed(references);
        for Lane { largest, tuned, intrusive, .. } in &mut self.lanes {
            [largest, tuned, &mut intrusive.cache].into_iter().for_each(|cache| cache.feed(references));
        }
        let count = |kind| references.iter().filter(|one| one.kind == kind).count() as u64;
        self.activity.fetches += count(Kind::Fetch);
        self.activity.reads += count(Kind::Read);
        self.activity.writes += count(Kind::Write);
    }

    /// Ends the oracle's interval and samples the timelines, if they are due or the trace is over.
    fn look_back(&mut self, is_over: bool) {
        let references = self.position();
        if is_over || references.is_multiple_of(self.interval) {
            for (lane, rows) in self.lanes.iter_mut().zip(by_side(&self.engine.results_so_far())) {
                lane.oracle.end_interval(&rows, self.activity);
            }
        }
        for strategy in LIVE.into_iter().chain([Strategy::Oracle]) {
            if is_over || self.timelines[strategy as usize].due() == references {
                let (energy_nj, size) = (self.total(strategy).energy_nj, self.size(strategy));
                self.timelines[strategy as usize].push(Sample { references, energy_nj, size });
            }
        }
    }

    /// A side with no references has no cache to pay for.
    fn used(&self) -> impl Iterator<Item = &Lane<'a>> {
        self.lanes.iter().filter(|lane| self.activity.references(lane.menu.side) > 0)
    }

    fn size(&self, strategy: Strategy) -> u64 {
        self.configurations(strategy).into_iter().map(Counts::size).sum()
    }

    pub fn configurations(&self, strategy: Strategy) -> Vec<Counts> {
        self.used().map(|lane| lane.standing(strategy, self.activity).0).collect()
    }

    /// The caches, the memory and the stalls for misses.
    pub fn caches(&self, strategy: Strategy) -> Spend {
        Spend::together(
            self.used().map(|lane| lane.standing(strategy, self.activity).1),
            self.model,
            self.activity,
        )
    }

    fn total(&self, strategy: Strategy) -> Spend {
        let caches = self.caches(strategy);
        if strategy != Strategy::Tuner {
            return caches;
        }
        let (energy_nj, cycles) =
            (self.meter.overhead(caches.cycles).total(), self.meter.stall_cycles as f64);
        caches + Spend { energy_nj, cycles, ..Spend::default() }
    }

    /// What the tuned caches leak in a processor cycle.
    pub fn tuned_leakage_nj(&self) -> f64 {
        self.used().map(|lane| lane.menu.leakage_nj(lane.tuned.configuration())).sum()
    }

    /// Gives each side the selector's choice, unless it had no choice or no references in the window.
    /// True if any side changed.
    pub fn apply(&mut self, choice: &[Option<usize>], window: Activity) -> bool {
        let mut changed = false;
        for (lane, &choice) in self.lanes.iter_mut().zip(choice) {
            if let Some(choice) = choice.filter(|_| window.references(lane.menu.side) > 0) {
                changed |= choice != lane.tuned.configuration();
                lane.tuned.reconfigure(choice, self.activity);
            }
        }
        changed
    }

    /// After the last reference.
    pub fn finish(&mut self) -> [Course; Strategy::ALL.len()] {
        self.look_back(true);
        Strategy::ALL.map(|strategy| {
            let live = || self.used().filter_map(|lane| lane.live(strategy));
            Course {
                total: self.total(strategy),
                cache_energy_nj: self.caches(strategy).energy_nj,
                reconfigurations: match strategy {
                    Strategy::Oracle => self.used().map(|lane| lane.oracle.changes).sum(),
                    _ => live().map(|cache| cache.reconfigurations).sum(),
                },
                flushed_lines: live().map(|cache| cache.flushed_lines).sum(),
                configurations: self.configurations(strategy),
                timeline: self.timelines[strategy as usize].samples.clone(),
            }
        })
    }
}
