//! Stage 4: the conflict table, one cell for each cache. A cell counts the beats that had as many conflicts
//! as the cache has ways, which are its misses. A second cell counts each time that a line becomes dirty in
//! the cache, which is exactly one write-back, at its eviction or at the end.

use std::fmt;

use super::conflict_eval::Verdict;
use super::params::StackParams;
use crate::hw::cells::{CounterBank, Width, clocked};
use crate::hw::layers::CacheName;
use crate::hw::probe::Probe;
use crate::hw::regmap::Column;
use crate::space::Side;

/// A verdict decoded to one bit for each cache.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub misses: u64,
    /// The misses that found their set full.
    pub evicts: u64,
    pub dirtied: u64,
}

impl Outcome {
    #[inline]
    pub fn of(params: &StackParams, verdict: &Verdict) -> Self {
        let (mut outcome, mut dirty) = (Self::default(), verdict.dirty);
        // The commonest case: the coarsest layer has no conflict, so none has.
        if verdict.found && verdict.conflicts[0] == 0 && !verdict.write {
            return outcome;
        }
        for (layer, &conflicts) in params.layers.iter().zip(&verdict.conflicts) {
            let all_but_widest =
                |count: usize| Width((layer.caches.len() - count) as u32).mask() << layer.caches.start;
            let level = params.dirty_level(layer);
            outcome.evicts |= all_but_widest(layer.hits[usize::from(conflicts)]);
            if verdict.write {
                outcome.dirtied |= all_but_widest(level.wrap(dirty) as usize);
            }
            dirty >>= level.0;
        }
        // A sample that has not yet filled the set cannot tell whether the real cache held the line.
        let only_known = verdict.found || params.group.0 > 0;
        outcome.misses = if only_known { outcome.evicts } else { Width(params.caches.len() as u32).mask() };
        outcome
    }
}

#[derive(Debug)]
pub struct ConflictTable {
    misses: CounterBank,
    /// Only where this cache is the last level and can be written.
    writebacks: Option<CounterBank>,
    awake: bool,
    busy: u64,
}
clocked!(ConflictTable, if awake: misses, writebacks);

impl ConflictTable {
    pub fn new(params: &StackParams) -> Self {
        let bank = || CounterBank::new(params.caches.len(), params.counter);
        Self {
            misses: bank(),
            writebacks: (params.side != Side::Instr && !params.victims).then(bank),
            awake: false,
            busy: 0,
        }
    }

    pub fn read(&self, cache: usize, column: Column) -> u64 {
        match (column, &self.writebacks) {
            (Column::Misses, _) => self.misses.read(cache),
            (Column::Writebacks, Some(writebacks)) => writebacks.read(cache),
            _ => 0,
        }
    }

    pub fn saturated(&self) -> bool {
        self.misses.saturated() || self.writebacks.as_ref().is_some_and(CounterBank::saturated)
    }

    #[inline]
    pub fn count(&mut self, outcome: &Outcome) {
        self.busy += 1;
        if outcome.misses | outcome.dirtied == 0 {
            return;
        }
        self.awake = true;
        self.misses.count(0, outcome.misses.into());
        if let Some(writebacks) = &mut self.writebacks {
            writebacks.count(0, outcome.dirtied.into());
        }
    }

    pub fn clear(&mut self) {
        self.awake = true;
        self.misses.clear();
        self.writebacks.iter_mut().for_each(CounterBank::clear);
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let label =
            |cache: usize| fmt::from_fn(move |f| write!(f, "cache_{}", CacheName(params.caches[cache])));
        probe.module("misses", |probe| self.misses.probe(probe, label));
        if let Some(writebacks) = &self.writebacks {
            let (name, rtl) = (format_args!("writebacks"), format_args!("g_written.u_writebacks"));
            probe.scope(name, rtl, |probe| writebacks.probe(probe, label));
        }
        for layer in &params.layers {
            probe.comparators(layer.caches.len(), Width::holding(layer.ways));
        }
        probe.stage("table", self.busy, 0);
    }
}
