//! Configurable caches that run the trace.

use super::candidates::{Candidates, SideConfiguration};
use super::totals::{Elapsed, Totals};
use crate::Result;
use crate::energy::Weights;
use crate::engine::{CacheSystem, Effects};
use crate::sim::l2_port;
use crate::space::{Counts, Event};
use crate::trace::{Kind, Reference, Step};

/// One side, or the hierarchy.
struct Configurable<'a> {
    candidates: &'a Candidates<'a>,
    index: usize,
    system: CacheSystem,
    /// What the earlier configurations cost.
    earlier: Totals,
    /// When this configuration took over.
    since: Elapsed,
    reconfigurations: u64,
}

/// What one reference did beyond a plain hit, and what such events cost the cache that took it.
#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub effects: &'a Effects,
    pub weights: &'a Weights,
}

impl Access<'_> {
    /// In processor cycles.
    #[inline]
    pub fn wait(self) -> f64 {
        self.weights.wait(&self.effects.counts)
    }

    /// What a tuner on the port of an L2 that is not exclusive sees of this step. There is none for other caches.
    #[inline]
    pub fn requests(self, step: Step) -> impl Iterator<Item = Step> {
        self.effects
            .l2_requests
            .iter()
            .map(move |&request| Step { reference: l2_port::on_data_port(request), ..step })
    }

    /// Beyond the hit. A write-back is charged when its line turns dirty, which is exact unless two levels can hold
    /// one line.
    #[inline]
    pub fn energy_nj(self) -> f64 {
        let Effects { counts, dirtied, .. } = self.effects;
        let owed = *dirtied as f64 - counts[Event::Writeback] as f64;
        self.weights.energy.weigh(counts) + owed * self.weights.energy[Event::Writeback]
    }
}

/// The caches of one strategy. They start empty.
pub struct Caches<'a> {
    sides: Vec<Configurable<'a>>,
    /// The side that serves the data references, and the fetches. It is past the last if they have no cache.
    serving: [usize; 2],
    /// Dirty lines that reconfigurations wrote back.
    pub flushed_lines: u64,
}

impl<'a> Caches<'a> {
    pub fn new(sides: &'a [Candidates], indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        let side = |(candidates, index): (&'a Candidates, usize)| {
            let configuration = candidates.configuration(index).configuration;
            Ok(Configurable {
                candidates,
                index,
                system: CacheSystem::new(candidates.space, candidates.side, configuration)?,
                earlier: Totals::default(),
                since: Elapsed::default(),
                reconfigurations: 0,
            })
        };
        let sides: Vec<_> = sides.iter().zip(indices).map(side).collect::<Result<_>>()?;
        let serving = |kind| sides.iter().position(|side| side.system.serves(kind)).unwrap_or(sides.len());
        Ok(Self { serving: [Kind::Read, Kind::Fetch].map(serving), sides, flushed_lines: 0 })
    }

    /// Each side's configuration, as a position among its own.
    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().map(|side| side.index)
    }

    /// `None` for a plain hit, and for a side that has no cache.
    #[inline(always)]
    pub fn access(&mut self, reference: Reference) -> Option<Access<'_>> {
        let side = self.sides.get_mut(self.serving[usize::from(reference.kind == Kind::Fetch)])?;
        Some(Access {
            effects: side.system.access(reference)?,
            weights: &side.candidates.weights[side.index],
        })
    }

    pub fn feed(&mut self, references: &[Reference]) {
        for &reference in references {
            self.access(reference);
        }
    }

    /// Any change writes back the dirty lines and empties the cache; the refill is paid as misses. Returns the
    /// processor cycles that those write-backs take, or `None` if the side has that configuration already.
    pub fn reconfigure(&mut self, side: usize, index: usize, now: Elapsed) -> Option<f64> {
        if index == self.sides[side].index {
            return None;
        }
        let earlier = self.totals_of(side, now);
        let side = &mut self.sides[side];
        self.flushed_lines += side.system.dirty_lines();
        let flush = side.system.reconfigure(side.candidates.configuration(index).configuration);
        let cycles = side.candidates.weights[side.index].wait(&flush);
        (side.index, side.earlier, side.since) = (index, earlier, now);
        side.reconfigurations += 1;
        Some(cycles)
    }

    pub fn totals_of(&self, side: usize, now: Elapsed) -> Totals {
        let Configurable { candidates, index, ref system, earlier, since, .. } = self.sides[side];
        let not_served = candidates.totals(index, Counts::default(), since);
        earlier + (candidates.totals(index, system.tally().counts, now) - not_served)
    }

    fn used(&self, now: Elapsed) -> impl Iterator<Item = (usize, &Configurable<'a>)> {
        self.sides.iter().enumerate().filter(move |(_, side)| side.candidates.is_used(now))
    }

    /// The caches, the memory and the stalls for misses.
    pub fn totals(&self, now: Elapsed) -> Totals {
        Totals::together(self.used(now).map(|(side, _)| self.totals_of(side, now)), now)
    }

    /// What the references until `now` would have cost the caches as they are, had all been plain hits.
    pub fn hits_nj(&self, now: Elapsed) -> f64 {
        self.used(now)
            .map(|(_, side)| side.candidates.totals(side.index, Counts::default(), now).energy_nj)
            .sum()
    }

    pub fn configurations(&self, now: Elapsed) -> Vec<SideConfiguration> {
        self.used(now).map(|(_, side)| side.candidates.configuration(side.index)).collect()
    }

    /// As fixed caches in their present configurations.
    pub fn area_mm2(&self, now: Elapsed) -> Option<f64> {
        self.used(now).map(|(_, side)| side.candidates.area_mm2(side.index)).sum()
    }

    /// Each side's count apart.
    pub fn reconfigurations(&self, now: Elapsed) -> u64 {
        self.used(now).map(|(_, side)| side.reconfigurations).sum()
    }

    /// What they leak in a processor cycle.
    pub fn leakage_nj(&self, now: Elapsed) -> f64 {
        self.used(now).map(|(_, side)| side.candidates.weights[side.index].leakage_nj()).sum()
    }
}
