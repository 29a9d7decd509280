//! What a stretch of the trace cost.

use std::ops::{Add, Range, Sub};

use crate::energy::{EnergyModel, Weights};
use crate::sim::processor::count;
use crate::space::{Activity, Counts, Event, Side};
use crate::trace::{Batch, Kind, Step, kinds};

/// How far the programs have run. It is the one time base of every strategy, and of the tuner.
#[derive(Clone, Copy, Debug, Default)]
pub struct Elapsed {
    pub activity: Activity,
    /// By the traces' own timing; zero if they have none.
    cycles: u64,
    cycles_per_instruction: f64,
}

impl Elapsed {
    pub fn start(model: &EnergyModel) -> Self {
        Self { cycles_per_instruction: model.assumptions.base_cpi, ..Self::default() }
    }

    /// A reference of this kind, cached or not.
    #[inline]
    pub fn step(&mut self, (kind, cached): (Kind, bool), cycle: Option<u64>) {
        count(&mut self.activity, kind, cached);
        self.cycles = cycle.map_or(0, |cycle| cycle + 1);
    }

    /// A part of a batch. `shift` turns its cycles into those of the whole run.
    pub fn pass(&mut self, batch: &Batch, mut part: Range<usize>, shift: u64) {
        if batch.uncached.is_empty() && !part.is_empty() {
            // Only the last one's cycle matters.
            let [fetches, reads, writes] =
                kinds(batch.references[part.start..part.end - 1].iter().map(|one| one.kind));
            self.activity.fetches += fetches;
            self.activity.reads += reads;
            self.activity.writes += writes;
            part.start = part.end - 1;
        }
        for Step { reference, cycle, cached, .. } in batch.steps(part) {
            self.step((reference.kind, cached), cycle.map(|cycle| cycle.wrapping_add(shift)));
        }
    }

    /// The references so far of this kind, cached or not.
    pub fn count(&self, (kind, cached): (Kind, bool)) -> u64 {
        let Activity { fetches, reads, writes, uncached_fetches, uncached_reads, uncached_writes, .. } =
            self.activity;
        [[uncached_fetches, uncached_reads, uncached_writes], [fetches, reads, writes]][usize::from(cached)]
            [kind as usize]
    }

    /// The cached references so far.
    #[inline]
    pub fn position(&self) -> u64 {
        self.activity.references(Side::Unified)
    }

    /// The cycles beyond those that the instructions take.
    #[inline]
    pub fn idle_cycles(&self) -> f64 {
        if self.cycles == 0 { 0.0 } else { (self.cycles as f64 - self.instruction_cycles()).max(0.0) }
    }

    fn instruction_cycles(&self) -> f64 {
        self.activity.instructions() as f64 * self.cycles_per_instruction
    }
}

/// The model's sums are linear, so a stretch costs the difference between the totals at its ends.
/// A write-back is charged when its line becomes dirty, since it is then certain to come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub energy_nj: f64,
    pub cycles: f64,
    /// Of the last level.
    pub misses: u64,
    pub writebacks: u64,
}

impl Totals {
    pub fn of(weights: &Weights, counts: &Counts) -> Self {
        let (energy_nj, cycles) = weights.cost_of(counts);
        Self { energy_nj, cycles, misses: counts.misses(), writebacks: counts[Event::Writeback] }
    }

    /// Sides that ran together: each counted the instructions' cycles and the idle ones, which pass only once.
    pub fn together(sides: impl Iterator<Item = Self>, now: Elapsed) -> Self {
        let shared_cycles = now.instruction_cycles() + now.idle_cycles();
        let join = |a: Self, b: Self| a + Self { cycles: b.cycles - shared_cycles, ..b };
        sides.reduce(join).unwrap_or_default()
    }
}

impl Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            energy_nj: self.energy_nj + other.energy_nj,
            cycles: self.cycles + other.cycles,
            misses: self.misses + other.misses,
            writebacks: self.writebacks + other.writebacks,
        }
    }
}

impl Sub for Totals {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            energy_nj: self.energy_nj - earlier.energy_nj,
            cycles: self.cycles - earlier.cycles,
            misses: self.misses - earlier.misses,
            writebacks: self.writebacks - earlier.writebacks,
        }
    }
}
