//! Every hierarchy of one line size, or of several that share the unit. A stack unit for each side does the L1
//! analysis, and the verdicts that concern L2 go through the miss queue to the second level.
//!
//! Verdicts must reach it in program order. Stacks of one row have the same latency on both sides, so a fetch and a
//! data beat that leave the tap together arrive together. With longer stacks the tap issues one beat at a time. Line
//! multiplexers keep the order only within each side.

use super::hierarchy_table::HierarchyTable;
use super::l2_analysis::L2Analysis;
use super::l2_store::L2Store;
use super::line_mux::{Beat, LineMux};
use super::miss_filter::filter;
use super::miss_queue::MissQueue;
use super::params::HierarchyParams;
use super::sequencer::{Ended, Sequencer};
use crate::hw::beats::{Beats, EngineInputs, StallCause};
use crate::hw::cells::{Clocked, Gated, Width, may_skip};
use crate::hw::control::Clear;
use crate::hw::datapath::Elaborated;
use crate::hw::monitor::Monitor;
use crate::hw::probe::Probe;
use crate::hw::regmap::Event;
use crate::hw::spce::StackUnit;
use crate::hw::structure::Structure;

const SIDES: [&str; 2] = ["instr", "data"];

#[derive(Clone, Debug, Clocked)]
struct SecondLevel {
    queue: MissQueue,
    sequencer: Sequencer,
    store: L2Store,
    analysis: L2Analysis,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, first_line, lookups))]
pub struct HierarchyUnit {
    params: HierarchyParams,
    /// Its first line size among all.
    first_line: usize,
    /// For each side, or none.
    muxes: Vec<LineMux>,
    l1: [StackUnit; 2],
    l2: Gated<SecondLevel>,
    lookups: u64,
}

impl HierarchyUnit {
    pub fn new(params: &HierarchyParams, first_line: usize) -> Elaborated<Self> {
        let muxes =
            params.beat_queue.iter().flat_map(|&depth| [0, 1].map(|side| LineMux::new(params, side, depth)));
        Ok(Self {
            params: params.clone(),
            first_line,
            muxes: muxes.collect(),
            l1: [StackUnit::try_new(&params.instr)?, StackUnit::try_new(&params.data)?],
            l2: Gated::new(SecondLevel {
                queue: MissQueue::new(params),
                sequencer: Sequencer::new(&params.l2),
                store: L2Store::new(&params.l2)?,
                analysis: L2Analysis::new(&params.l2),
            }),
            lookups: 0,
        })
    }

    #[inline]
    fn is_ready(&self) -> bool {
        self.l2.queue.has_room() && self.l1.iter().all(StackUnit::ready)
    }

    /// Why it takes no beat in this cycle, if it takes none.
    #[inline]
    pub fn stall(&self) -> Option<StallCause> {
        if !self.muxes.is_empty() || self.is_ready() {
            None
        } else if self.l2.queue.has_room() {
            Some(StallCause::StackRows)
        } else if self.params.has_shallow_queue() {
            Some(StallCause::QueueDepth)
        } else if self.l2.store.is_scanning() {
            Some(StallCause::L2Rows)
        } else {
            Some(StallCause::L2Operations)
        }
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        let l1 = self.muxes.iter().any(LineMux::is_busy) || self.l1.iter().any(StackUnit::is_busy);
        l1 || !self.l2.queue.is_empty() || self.l2.sequencer.is_busy() || self.l2.store.is_busy()
    }

    pub fn is_idle(&self) -> bool {
        !self.muxes.iter().any(LineMux::is_busy)
            && self.l1.iter().all(StackUnit::is_idle)
            && self.is_l2_idle()
    }

    #[inline]
    fn is_l2_idle(&self) -> bool {
        self.l2.queue.is_empty() & !self.l2.sequencer.is_busy() & self.l2.store.is_idle()
    }

    /// Returns the enables of the event counters.
    #[inline(always)]
    pub fn step(&mut self, inputs: &EngineInputs, table: &mut HierarchyTable, monitor: &mut Monitor) -> u16 {
        let mut events = 0;
        let mut beats = [inputs.beats; 2];
        if !self.muxes.is_empty() {
            events |= self.multiplex(inputs, &mut beats, monitor);
        }
        let verdicts = [self.l1[0].step(&beats[0], inputs.clear), self.l1[1].step(&beats[1], inputs.clear)];
        let (params, mut misses) = (&self.params, None);
        for (side, effects) in verdicts.iter().enumerate() {
            let (Some(effects), unit) = (effects, &self.l1[side]) else { continue };
            monitor.stack_overflows += u64::from(unit.verdict().overflow);
            events |= Event::StackOverflows.when(unit.verdict().overflow);
            if effects.misses | effects.dirtied != 0 {
                let size = params.size_of(unit.verdict().line, params.size_index);
                let counted = if inputs.full_sets_only { effects.evicts } else { effects.misses };
                table.count_l1(self.first_line + size, side, counted);
                if let Some(miss) = filter(params, side, size, unit, effects) {
                    misses.get_or_insert([None; 2])[side] = Some(miss);
                    continue;
                }
            }
            monitor.table_updated(unit.verdict().arrival);
        }
        if let Some(misses) = &misses {
            self.l2.queue.push(misses);
        }
        if inputs.clear.is_some() || !self.is_l2_idle() || !may_skip() {
            events |= self.step_second_level(inputs, table, monitor);
        }
        events
    }

    /// Puts each side's next pass in the place of the tap's beats.
    #[inline]
    fn multiplex(&mut self, inputs: &EngineInputs, beats: &mut [Beats; 2], monitor: &mut Monitor) -> u16 {
        let Beats { fetch, data, write, arrival } = inputs.beats;
        let ready = self.is_ready();
        let mut dropped = 0;
        for (side, (mux, line)) in self.muxes.iter_mut().zip([fetch, data]).enumerate() {
            let beat = line.map(|line| Beat { line, write: write && side == 1, arrival });
            dropped += u64::from(mux.take(&self.params, beat, inputs.clear.is_some()));
            let pass = if ready { mux.issue(&self.params) } else { None };
            let (line, Beat { write, arrival, .. }) = (pass.map(|pass| pass.line), pass.unwrap_or_default());
            beats[side] = Beats { fetch: line, data: line, write, arrival };
        }
        monitor.dropped_beats += dropped;
        Event::Dropped.when(dropped > 0)
    }

    #[inline(never)]
    fn step_second_level(
        &mut self,
        inputs: &EngineInputs,
        table: &mut HierarchyTable,
        monitor: &mut Monitor,
    ) -> u16 {
        let SecondLevel { queue, sequencer, store, analysis } = &mut *self.l2;
        let (params, l2) = (&self.params, &self.params.l2);
        let (verdict, bucket) = (*analysis.verdict(), store.written_bucket(l2));
        if verdict.count {
            let size = params.size_of(bucket, Width(params.size_index.0 - params.sample.0));
            table.count_l2(params, self.first_line + size, analysis.counts());
        }
        if verdict.ended {
            self.lookups += 1;
            monitor.table_updated(verdict.arrival);
        }

        let ended =
            || Ended { bucket: bucket as usize, extent: analysis.extent(l2), allocate: verdict.allocate };
        let issued = sequencer.slot(l2);
        sequencer.step(issued.as_ref(), queue, verdict.ended.then(ended), inputs.clear);
        analysis.step(l2, store.analysed(l2), inputs.full_sets_only);
        store.step(l2, issued.as_ref(), inputs.clear);

        monitor.l2_overflows += u64::from(verdict.overflow);
        monitor.exhausted_stamps += u64::from(verdict.exhausted);
        Event::L2Overflows.when(verdict.overflow) | Event::ExhaustedStamps.when(verdict.exhausted)
    }

    pub fn probe(&self, probe: &mut dyn Probe, index: usize, table: &HierarchyTable, clear: Clear) {
        let (params, l2) = (&self.params, &self.params.l2);
        let SecondLevel { queue, sequencer, store, analysis } = &*self.l2;
        let (name, rtl) =
            (format_args!("line{}", params.groups[0].line()), format_args!("g_group[{index}].u_unit"));
        probe.scope(name, rtl, |probe| {
            for (side, mux) in ["instr_mux", "data_mux"].into_iter().zip(&self.muxes) {
                probe.instance("g_shared", |probe| {
                    probe.storage(side, Structure::Tap, |probe| mux.probe(probe, params))
                });
            }
            for (side, unit) in self.l1.iter().enumerate() {
                probe.module(SIDES[side], |probe| {
                    unit.probe(probe, clear);
                    let misses = |probe: &mut dyn Probe| table.probe_l1(probe, params, self.first_line, side);
                    probe.module("table", |probe| probe.module("misses", misses));
                });
            }
            probe.storage("queue", Structure::MissQueues, |probe| queue.probe(probe));
            probe.module("sequencer", |probe| sequencer.probe(probe, l2));
            probe.module("l2_store", |probe| store.probe(probe, l2, sequencer.slot(l2).as_ref()));
            probe.module("l2_analysis", |probe| analysis.probe(probe, l2));
            probe.stage("L2 table", self.lookups, 0);
            probe.module("l2_table", |probe| table.probe_l2(probe, params, self.first_line));
        });
    }
}
