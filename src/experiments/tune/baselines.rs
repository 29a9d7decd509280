//! The strategies that the tuner is compared with, all fed the same references.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::thread;

use super::caches::Caches;
use super::candidates::Candidates;
use super::equal_area::EqualArea;
use super::history::{Ending, FIRST_STRIDE, History};
use super::intrusive::Intrusive;
use super::options::Schedule;
use super::oracle::Oracle;
use super::totals::{Elapsed, Totals};
use crate::engine::SoftwareEngine;
use crate::space::Tally;
use crate::trace::Batch;
use crate::{Error, Result};

/// How far the baselines' thread may fall behind.
const QUEUE_BATCHES: usize = 16;

/// A batch, and what turns its trace's cycles into those of the whole run, by a wrapping addition.
pub type Feed<'f> = &'f mut dyn FnMut(Arc<Batch>, u64) -> Result<()>;

pub struct Baselines<'a> {
    interval: u64,
    now: Elapsed,
    /// Every configuration, never flushed.
    engine: SoftwareEngine,
    equal_area: EqualArea<'a>,
    oracles: Vec<Oracle<'a>>,
    searches: Vec<Intrusive<'a>>,
    largest: Caches<'a>,
    intrusive: Caches<'a>,
    largest_history: History,
    intrusive_history: History,
    oracle_history: History,
}

pub struct BaselineEndings {
    pub largest: Ending,
    pub best_fixed: Ending,
    pub equal_area: Ending,
    pub oracle: Ending,
    pub intrusive: Ending,
}

impl<'a> Baselines<'a> {
    pub fn new(sides: &'a [Candidates], tuner_mm2: f64, schedule: Schedule) -> Result<Self> {
        let search = |(side, candidates)| Intrusive::new(candidates, side, schedule);
        let searches: Vec<Intrusive> = sides.iter().enumerate().map(search).collect();
        Ok(Self {
            interval: schedule.interval,
            now: Elapsed::start(&sides[0].criteria.model),
            engine: SoftwareEngine::covering(sides[0].space)?,
            equal_area: EqualArea::new(sides[0].space, sides[0].criteria, tuner_mm2)?,
            oracles: sides.iter().map(Oracle::new).collect(),
            largest: Caches::new(sides, sides.iter().map(Candidates::largest))?,
            intrusive: Caches::new(sides, searches.iter().map(Intrusive::first))?,
            searches,
            largest_history: History::new(FIRST_STRIDE),
            intrusive_history: History::new(FIRST_STRIDE),
            oracle_history: History::new(schedule.interval),
        })
    }

    /// Takes the batches that `work` hands over, on a thread of their own if there may be more than one.
    pub fn beside<T>(&mut self, threads: usize, work: impl FnOnce(Feed) -> Result<T>) -> Result<T> {
        if threads <= 1 {
            return work(&mut |batch, shift| self.feed(&batch, shift));
        }
        let (sender, receiver) = sync_channel::<(Arc<Batch>, u64)>(QUEUE_BATCHES);
        thread::scope(|scope| {
            let fed =
                scope.spawn(|| receiver.into_iter().try_for_each(|(batch, shift)| self.feed(&batch, shift)));
            // Sending fails only once that thread has failed, and its error is the one to report.
            let stopped = |_| Error::Usage("the other strategies have stopped".into());
            let outcome = work(&mut move |batch, shift| sender.send((batch, shift)).map_err(stopped));
            fed.join().unwrap_or_else(|panic| resume_unwind(panic)).and(outcome)
        })
    }

    fn feed(&mut self, batch: &Batch, shift: u64) -> Result<()> {
        self.equal_area.feed(&batch.references)?;
        let mut start = 0;
        loop {
            // What falls due waits for the next reference, so that nothing is done after the last.
            let left = (batch.references.len() - start) as u64;
            let end = start + if left > 0 { self.act().min(left) as usize } else { 0 };
            let stretch = &batch.references[start..end];
            self.engine.try_feed(stretch)?;
            self.largest.feed(stretch);
            self.intrusive.feed(stretch);
            self.now.pass(batch, start..end, shift);
            if end == batch.references.len() {
                return Ok(());
            }
            start = end;
        }
    }

    /// Does what is due, and returns the references until something is due again.
    fn act(&mut self) -> u64 {
        let position = self.now.position();
        if position > 0 && position.is_multiple_of(self.interval) {
            self.end_interval(self.oracle_history.due() == position);
        }
        if self.largest_history.due() == position {
            self.largest_history.sample(&self.largest, self.now, 0.0);
            self.intrusive_history.sample(&self.intrusive, self.now, 0.0);
        }
        for search in self.searches.iter_mut().filter(|search| search.due == position) {
            search.act(&mut self.intrusive, self.now);
        }
        let next_mark = (position + 1).next_multiple_of(self.interval).min(self.largest_history.due());
        self.searches.iter().map(|search| search.due).fold(next_mark, u64::min) - position
    }

    fn end_interval(&mut self, sample: bool) {
        for (oracle, rows) in self.oracles.iter_mut().zip(Tally::by_side(&self.engine.tallies())) {
            oracle.end_interval(rows, self.now);
        }
        if sample {
            let Ending { totals, configurations, .. } = self.in_hindsight(Oracle::best_each_time);
            self.oracle_history.note(self.now.position(), totals.energy_nj, &configurations);
        }
    }

    fn used_oracles(&self) -> impl Iterator<Item = &Oracle<'a>> {
        self.oracles.iter().filter(|oracle| oracle.candidates.is_used(self.now))
    }

    fn in_hindsight(&self, best: fn(&Oracle<'a>) -> (usize, Totals)) -> Ending {
        let bests: Vec<_> = self.used_oracles().map(|side| (side.candidates, best(side))).collect();
        Ending {
            totals: Totals::together(bests.iter().map(|&(_, (_, totals))| totals), self.now),
            configurations: bests.iter().map(|&(side, (index, _))| side.configuration(index)).collect(),
            area_mm2: bests.iter().map(|&(side, (index, _))| side.area_mm2(index)).sum(),
            ..Ending::default()
        }
    }

    /// After the last reference.
    pub fn finish(mut self) -> BaselineEndings {
        self.end_interval(true);
        let best_fixed = self.in_hindsight(Oracle::best_fixed);
        BaselineEndings {
            oracle: Ending {
                reconfigurations: self.used_oracles().map(|oracle| oracle.changes).sum(),
                samples: self.oracle_history.taken.clone(),
                ..self.in_hindsight(Oracle::best_each_time)
            },
            equal_area: self.equal_area.best(&self.oracles, self.now).unwrap_or_else(|| best_fixed.clone()),
            best_fixed,
            largest: Ending::of(&self.largest, self.now, self.largest_history, 0.0),
            intrusive: Ending::of(&self.intrusive, self.now, self.intrusive_history, 0.0),
        }
    }
}
