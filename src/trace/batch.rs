//! A run of references, and the time that the uncached ones among them take.

use std::ops::Range;

use super::reference::{Kind, Reference};
use crate::space::Activity;

/// Consecutive references of a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batch {
    /// Those that go through the caches, in program order. [`Batch::steps`] gives the others too.
    pub references: Vec<Reference>,
    /// The processor cycle of each reference, never decreasing; empty when the trace has no timing.
    pub cycles: Vec<u64>,
    /// Each with the number of cached references before it.
    pub(crate) uncached: Vec<(usize, Step)>,
}

/// A reference as the processor issues it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The access.
    pub reference: Reference,
    /// Its processor cycle, if the trace has timing.
    pub cycle: Option<u64>,
    /// False for a reference that takes the processor's time, and reaches no cache and no tuner.
    pub cached: bool,
}

impl Batch {
    /// A part of `references` in program order, each after the uncached references before it. A part that reaches
    /// the end also has the uncached references after the last.
    pub fn steps(&self, part: Range<usize>) -> impl Iterator<Item = Step> {
        let Range { start: mut next, end } = part;
        let mut uncached = &self.uncached[self.uncached.partition_point(|&(before, _)| before < next)..];
        std::iter::from_fn(move || match uncached {
            [(before, step), rest @ ..]
                if *before == next && (next < end || end == self.references.len()) =>
            {
                uncached = rest;
                Some(*step)
            }
            _ if next < end => {
                let (reference, cycle) = (self.references[next], self.cycles.get(next).copied());
                next += 1;
                Some(Step { reference, cycle, cached: true })
            }
            _ => None,
        })
    }

    /// Every reference in program order, cached or not.
    pub fn all_steps(&self) -> impl Iterator<Item = Step> {
        self.steps(0..self.references.len())
    }

    /// Whether the references carry cycle stamps.
    pub fn is_timed(&self) -> bool {
        !self.cycles.is_empty() || self.uncached.first().is_some_and(|(_, step)| step.cycle.is_some())
    }

    pub(crate) fn push(&mut self, step: Step) {
        if step.cached {
            self.references.push(step.reference);
            self.cycles.extend(step.cycle);
        } else {
            self.uncached.push((self.references.len(), step));
        }
    }

    pub(crate) fn clear(&mut self) {
        self.references.clear();
        self.cycles.clear();
        self.uncached.clear();
    }

    /// The cached and the uncached references together.
    pub(crate) fn len(&self) -> usize {
        self.references.len() + self.uncached.len()
    }

    /// Sets aside the references whose first byte is not cached.
    pub(super) fn separate(&mut self, is_cached: impl Fn(u64) -> bool) {
        let mut kept = 0;
        for index in 0..self.references.len() {
            let (reference, cycle) = (self.references[index], self.cycles.get(index).copied());
            if !is_cached(reference.address) {
                self.uncached.push((kept, Step { reference, cycle, cached: false }));
                continue;
            }
            self.references[kept] = reference;
            if let Some(cycle) = cycle {
                self.cycles[kept] = cycle;
            }
            kept += 1;
        }
        self.references.truncate(kept);
        self.cycles.truncate(kept);
    }

    pub(crate) fn count(&self, activity: &mut Activity) {
        let [fetches, reads, writes] = kinds(self.references.iter().map(|reference| reference.kind));
        activity.fetches += fetches;
        activity.reads += reads;
        activity.writes += writes;
        let written =
            |reference: &Reference| u64::from(reference.size) * u64::from(reference.kind == Kind::Write);
        activity.written_bytes += self.references.iter().map(written).sum::<u64>();
        let [fetches, reads, writes] = kinds(self.uncached.iter().map(|(_, step)| step.reference.kind));
        activity.uncached_fetches += fetches;
        activity.uncached_reads += reads;
        activity.uncached_writes += writes;
    }
}

/// The fetches, the reads and the writes.
pub(crate) fn kinds(kinds: impl ExactSizeIterator<Item = Kind>) -> [u64; 3] {
    // One sum counts both: fetches in its lower half, and writes in its upper.
    const WEIGHTS: [u64; 3] = [1, 0, 1 << 32];
    let all = kinds.len() as u64;
    let sum: u64 = kinds.map(|kind| WEIGHTS[kind as usize]).sum();
    let (fetches, writes) = (sum % (1 << 32), sum >> 32);
    [fetches, all - fetches - writes, writes]
}
