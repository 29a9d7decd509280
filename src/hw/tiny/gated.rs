//! The one SPCE unit, and all else that may lose its power in sleep. It is held in reset except while a slot runs.

use super::control::{Report, Slot};
use super::filter::{Filter, Watched};
use super::params::{TinyParams, picking};
use super::period::{Period, PeriodInputs};
use super::proofs::Proofs;
use super::queue::Queue;
use super::scorer::{Request, Scorer, ScorerInputs};
use super::stacks::{Stacks, Verdict};
use crate::hw::State;
use crate::hw::cells::{Clocked, DataReg, Gated, Reg, Width, may_skip};
use crate::hw::probe::{Probe, Role, Value};
use crate::hw::structure::Structure;

pub struct GatedInputs {
    pub state: State,
    pub slot: Slot,
    pub threshold: u8,
    pub length: u8,
    pub hits: bool,
    pub live_miss: [bool; 2],
    pub live: [u16; 2],
    pub away: [bool; 2],
    pub quoted: Option<(u16, bool)>,
}

/// What a slot does with each port and each side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Watch {
    ports: [Option<Watched>; 2],
    /// The one layer that an audit visits.
    audit_layers: [Option<usize>; 2],
    /// The shape whose misses are home's.
    home_shapes: [Option<usize>; 2],
}

/// What the path from the bus to the stacks gives in one cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    pub verdict: Verdict,
    /// A side on which home has certainly missed.
    pub proof: Option<usize>,
}

#[derive(Clone, Debug, Clocked)]
pub struct GatedDomain {
    /// The line and the shape of each side's home.
    homes: Gated<DataReg<[(usize, usize); 2]>>,
    /// Until then an audit of two sides leaves the fetches out, since they prove little and crowd the queue.
    fetch_missed: Gated<Reg<bool>>,
    filter: Gated<Filter>,
    queue: Gated<Queue>,
    stacks: Gated<Stacks>,
    proofs: Gated<Proofs>,
    period: Gated<Period>,
    scorer: Gated<Scorer>,
}

impl GatedDomain {
    pub fn new(params: &TinyParams) -> Self {
        Self {
            homes: Gated::default(),
            fetch_missed: Gated::default(),
            filter: Gated::default(),
            queue: Gated::default(),
            stacks: Gated::new(Stacks::new(params)),
            proofs: Gated::new(Proofs::new(params)),
            period: Gated::default(),
            scorer: Gated::new(Scorer::new(params)),
        }
    }

    #[cfg(test)]
    pub fn miss_a_fetch(&mut self) {
        *self.fetch_missed.d() = true;
    }

    pub fn scoring_cycles(&self) -> u64 {
        self.scorer.busy
    }

    /// No touch is on its way.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.filter.offers() & self.queue.is_empty()
    }

    pub fn clear(&mut self, params: &TinyParams, row: usize, home: [u16; 2]) {
        for (side, table) in params.sides.iter().enumerate() {
            self.homes.d()[side] = table.configs[usize::from(home[side])];
        }
        self.period.clear();
        self.stacks.clear(row);
    }

    #[inline]
    fn watched(&self, params: &TinyParams, slot: Slot, away: [bool; 2]) -> [bool; 2] {
        match slot.audit {
            true => [away[0] && (params.sides.len() == 1 || *self.fetch_missed.q()), away[1]],
            false => [slot.side == 0, slot.side == 1],
        }
    }

    pub fn watch(&self, params: &TinyParams, slot: Slot, away: [bool; 2]) -> Watch {
        let homes = self.homes.q();
        let port = |port: usize| {
            let side = params.side_of(port).filter(|&side| self.watched(params, slot, away)[side])?;
            let line = params.lines[if slot.audit { homes[side].0 } else { slot.line }];
            Some(Watched { side: side as u8, line, group: slot.group })
        };
        Watch {
            ports: [port(0), port(1)],
            audit_layers: homes.map(|(_, shape)| slot.audit.then_some(params.shapes[shape].layer)),
            // A slot at home's line size counts home's misses too.
            home_shapes: homes.map(|(line, shape)| (slot.audit || slot.line == line).then_some(shape)),
        }
    }

    /// Whether [`observe`](Self::observe) would find nothing to do.
    #[inline(always)]
    pub fn ignores(&self, watch: &Watch, [fetch, data]: [Option<u64>; 2]) -> bool {
        (self.is_empty() & (self.filter.dropped() == [false; 2]) & self.proofs.is_idle())
            && self.filter.absorbs(0, watch.ports[0].as_ref().zip(fetch))
            && self.filter.absorbs(1, watch.ports[1].as_ref().zip(data))
    }

    /// The path from the bus to the stacks.
    pub fn observe(
        &mut self,
        params: &TinyParams,
        watch: &Watch,
        beats: [Option<u64>; 2],
        lost: bool,
    ) -> Seen {
        let beats = [watch.ports[0].as_ref().zip(beats[0]), watch.ports[1].as_ref().zip(beats[1])];
        let (offer, dropped) = (self.filter.offer(), self.filter.dropped());

        let (mut verdict, mut home_miss) = (Verdict::default(), None);
        if let Some(touch) = self.queue.head() {
            let side = usize::from(touch.side);
            verdict = self.stacks.step(params, touch, watch.audit_layers[side]);
            home_miss = watch.home_shapes[side].is_some_and(|shape| verdict.misses[shape]).then_some(side);
        }
        let taken = (offer.is_some() || verdict.pop || !may_skip()) && self.queue.step(offer, verdict.pop);
        let absorbed = self.filter.absorbs(0, beats[0]) && self.filter.absorbs(1, beats[1]);
        if !absorbed || taken || dropped != [false; 2] || !may_skip() {
            self.filter.step(params, beats, taken);
        }
        let stirs =
            dropped != [false; 2] || lost || home_miss.is_some() || !self.proofs.is_idle() || !may_skip();
        let proof = if stirs { self.proofs.step(params, dropped, lost, home_miss) } else { None };
        Seen { verdict, proof }
    }

    /// The counters and the scorer wait for something to count.
    #[inline]
    pub fn waits_to_count(&self, length: u8) -> bool {
        !(self.period.has_miss_to_count() | self.period.is_full(length))
    }

    /// One conflict in a set that is not watched would outweigh every saving in hits.
    fn scorer_inputs<'a>(params: &TinyParams, inputs: &GatedInputs, period: &'a Period) -> ScorerInputs<'a> {
        let Slot { side, line, audit, .. } = inputs.slot;
        ScorerInputs {
            start: inputs.state == State::Observe && period.ends() && !audit,
            side,
            line,
            live: inputs.live[side],
            threshold: inputs.threshold,
            hits: inputs.hits && params.lines[line].group == params.lines[params.sides[side].longest()].group,
            period,
            quoted: inputs.quoted,
        }
    }

    #[inline]
    pub fn request(&self, params: &TinyParams, inputs: &GatedInputs) -> Request {
        if inputs.state != State::Select {
            return Request::default();
        }
        self.scorer.request(params, &Self::scorer_inputs(params, inputs, &self.period))
    }

    /// The counters and the scorer.
    #[inline]
    pub fn judge(
        &mut self,
        params: &TinyParams,
        inputs: &GatedInputs,
        verdict: Verdict,
        ledger: FromLedger,
    ) -> Report {
        let (ends, missing) = (self.period.ends(), self.period.is_missing());
        let any = |bits: [bool; 2]| bits[0] | bits[1];
        let counts = verdict.counts() | any(inputs.live_miss) | any(ledger.blocks);
        if may_skip() && !counts && self.waits_to_count(inputs.length) {
            return Report { missing, ..Report::default() };
        }

        // An audit's periods are not scored. They only tell when the caches have gone quiet.
        let (audit, done) = (inputs.slot.audit, self.scorer.is_done());
        let useful = if audit { missing } else { self.scorer.has_gained() };
        let idle = !useful && (audit || !self.period.is_cold());
        let fourth_idle = idle && self.period.follows_idle();
        let scorer_inputs = Self::scorer_inputs(params, inputs, &self.period);
        let moved = self.scorer.has_moved();
        self.scorer.step(params, &scorer_inputs, ledger.answered);
        let report = Report {
            period_ends: scorer_inputs.start,
            scored: done,
            slot_ends: moved
                || (done && (self.period.is_last() || fourth_idle))
                || (audit && ends && (!ledger.low || fourth_idle)),
            missing,
        };
        let watched = self.watched(params, inputs.slot, inputs.away);
        let misses = |wanted: bool| (0..2).any(|side| inputs.live_miss[side] && watched[side] == wanted);
        *self.fetch_missed.d() |= inputs.live_miss[0];
        let sampled = self.filter.sampled();
        self.period.step(&PeriodInputs {
            observing: inputs.state == State::Observe,
            length: inputs.length,
            verdict,
            live_miss: misses(true),
            sampled,
            other_miss: misses(false),
            blocks: ledger.blocks,
            next: done || (audit && ends),
            idle,
            useful,
        });
        report
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        probe.structure(Structure::Tap, |probe| {
            if params.sides.len() == 2 {
                probe.reg("fetch_missed_q", Width::BIT, *self.fetch_missed.q());
            }
            for (side, &(line, shape)) in self.homes.q()[..params.sides.len()].iter().enumerate() {
                for (name, value, count) in
                    [("line", line, params.lines.len()), ("shape", shape, params.shapes.len())]
                {
                    let (shown, rtl) =
                        (format_args!("home_{name}{side}_q"), format_args!("home_{name}s_q[{side}]"));
                    probe.part(Role::Register, shown, rtl, picking(count), Value::Word(value as u128));
                }
            }
        });
        probe.storage("filter", Structure::Tap, |probe| self.filter.probe(probe, params));
        probe.storage("queue", Structure::Tap, |probe| self.queue.probe(probe, params));
        probe.storage("stacks", Structure::Pipeline, |probe| self.stacks.probe(probe, params));
        probe.storage("proofs", Structure::Counters, |probe| self.proofs.probe(probe, params.sides.len()));
        probe.storage("period", Structure::Counters, |probe| self.period.probe(probe, params));
        probe.storage("scorer", Structure::Selector, |probe| self.scorer.probe(probe, params));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FromLedger {
    pub blocks: [bool; 2],
    pub answered: bool,
    /// An audit should go on.
    pub low: bool,
}
