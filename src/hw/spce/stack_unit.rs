//! The pipeline of one side and one line size: index, read, evaluate, verdict. With one-row stacks, a beat that leaves
//! the tap in cycle t has its verdict in cycle t + `sram_latency` + 3.

use super::age_eval::AgeEval;
use super::age_store::AgeStore;
use super::params::StackParams;
use super::request::Request;
use super::scan_eval::ScanEval;
use super::scan_store::ScanStore;
use super::stack_index::{Pass, StackIndex};
use super::verdict::{Effects, Verdict, VerdictRegister};
use crate::hw::beats::Beats;
use crate::hw::cells::{Clocked, Gated, may_skip};
use crate::hw::control::Clear;
use crate::hw::datapath::Elaborated;
use crate::hw::probe::Probe;
use crate::space::Side;

/// The stages between the index and the verdict.
#[derive(Clone, Debug, Clocked)]
#[allow(clippy::large_enum_variant, reason = "a box would cost a load in every cycle")]
enum Stacks {
    /// A stack is one row, whose lines stay in their lanes and are ordered by their ages.
    Aged(AgeStore, AgeEval),
    /// A stack is several rows, with its lines in the order of their use.
    Scanned(ScanStore, ScanEval),
}

#[derive(Clone, Debug, Clocked)]
struct Stages {
    index: StackIndex,
    stacks: Stacks,
    verdict: VerdictRegister,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, beats))]
pub struct StackUnit {
    params: StackParams,
    stages: Gated<Stages>,
    beats: u64,
}

impl StackUnit {
    pub fn try_new(params: &StackParams) -> Elaborated<Self> {
        let stacks = match params.rows {
            1 => Stacks::Aged(AgeStore::new(params)?, AgeEval::new(params)),
            _ => Stacks::Scanned(ScanStore::new(params)?, ScanEval::new(params)),
        };
        let stages = Stages { index: StackIndex::default(), stacks, verdict: VerdictRegister::default() };
        Ok(Self { params: params.clone(), stages: Gated::new(stages), beats: 0 })
    }

    #[inline]
    pub fn params(&self) -> &StackParams {
        &self.params
    }

    #[inline]
    pub fn ready(&self) -> bool {
        self.stages.index.ready()
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        let store_is_busy = match &self.stages.stacks {
            Stacks::Aged(store, _) => store.is_busy(),
            Stacks::Scanned(store, _) => store.is_busy(),
        };
        self.stages.index.request().is_some() | store_is_busy | self.stages.verdict.is_valid()
    }

    /// No register will change until the next beat.
    #[inline]
    pub fn is_idle(&self) -> bool {
        !self.is_busy() && !matches!(&self.stages.stacks, Stacks::Aged(store, _) if !store.is_idle())
    }

    #[inline]
    pub fn verdict(&self) -> &Verdict {
        self.stages.verdict.verdict.q()
    }

    /// What the verdict that stands in this cycle means for each cache.
    #[inline(always)]
    pub fn effects(&self) -> Option<Effects> {
        self.stages.verdict.effects(&self.params)
    }

    /// The line that `cache` evicts for the present verdict, if its `evicts` bit is set.
    pub fn victim(&self, cache: usize) -> u64 {
        let victims = match &self.stages.stacks {
            Stacks::Aged(_, eval) => &eval.victims,
            Stacks::Scanned(_, eval) => &eval.victims,
        };
        victims.tag(cache) << self.params.stack.0 | self.params.stack.wrap(self.verdict().line)
    }

    /// Returns the [`effects`](Self::effects).
    #[inline(always)]
    pub fn step(&mut self, beats: &Beats, clear: Clear) -> Option<Effects> {
        let params = &self.params;
        let takes_fetch =
            params.side == Side::Instr || (params.side == Side::Unified && beats.fetch.is_some());
        let write = !takes_fetch & beats.write & params.writes_back;
        let request =
            |line: u64| Request { write, row: 0, line: line >> params.shift, arrival: beats.arrival };
        let offered = if takes_fetch { beats.fetch } else { beats.data }.map(request);
        self.beats += u64::from(offered.is_some());
        let admitted = offered.filter(|request| self.stages.index.admits(request));
        if admitted.is_none() && self.is_idle() && clear.is_none() && may_skip() {
            return None;
        }

        let effects = self.effects();
        let Stages { index, stacks, verdict } = &mut *self.stages;
        let (pass, decided) = match stacks {
            Stacks::Aged(store, eval) => {
                let evaluated = store.evaluated(params);
                let valid = evaluated.is_some();
                let write = match evaluated {
                    Some((request, stack)) => {
                        eval.step(params, request, &stack, (verdict.verdict.d(), verdict.frame.d()))
                    }
                    None => clear.map(|_| eval.clear(params, store.line(params))),
                };
                store.step(params, index.request(), write, clear);
                (Pass::Continues, valid)
            }
            Stacks::Scanned(store, eval) => {
                let scanned = eval.step(params, store.evaluated(params), verdict);
                store.step(params, index.request(), scanned.shift, scanned.pass != Pass::Continues, clear);
                (scanned.pass, scanned.decided)
            }
        };
        index.step(params, admitted.as_ref(), pass, clear.is_some());
        verdict.step(decided);
        effects
    }

    pub fn probe(&self, probe: &mut dyn Probe, clear: Clear) {
        let (params, Stages { index, stacks, verdict }) = (&self.params, &*self.stages);
        probe.module("index", |probe| index.probe(probe, params, self.beats));
        match stacks {
            Stacks::Aged(store, eval) => {
                probe.module_in("g_aged", "store", |probe| store.probe(probe, params));
                probe.module_in("g_aged", "eval", |probe| eval.probe(probe, params));
            }
            Stacks::Scanned(store, eval) => {
                probe.module_in("g_scanned", "store", |probe| {
                    store.probe(probe, params, index.request(), clear)
                });
                probe.module_in("g_scanned", "eval", |probe| eval.probe(probe, params));
            }
        }
        probe.module("verdict", |probe| verdict.probe(probe, params));
    }
}
