//! After each period, adds to each shape's advantage what the live cache cost and takes away what that shape would
//! have, with one adder and the ledger's prices. It asks for a move once an advantage, less a margin for risk, passes
//! the threshold.

use super::params::{COUNT, TinyParams, picking};
use super::period::{FULL, Period};
use crate::hw::cells::{Clocked, DataReg, Ports, Reg, Sram, Width};
use crate::hw::ledger::{Field, Subject};
use crate::hw::probe::{Probe, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    Read,
    Load,
    Term,
    Store,
    Risk,
    Decide,
    Move,
}
const STATES: &[&str] = &["IDLE", "READ", "LOAD", "TERM", "STORE", "RISK", "DECIDE", "MOVE"];

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    shape: usize,
    /// Misses, blocks of fetches and blocks of data references: for each, the shape's and then the live cache's.
    term: usize,
    record: u8,
    gained: bool,
    done: bool,
    moved: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Work {
    sum: i64,
    left: u8,
    leader: usize,
}

pub struct ScorerInputs<'a> {
    pub start: bool,
    pub side: usize,
    pub line: usize,
    pub live: u16,
    pub threshold: u8,
    /// Savings in hits count.
    pub hits: bool,
    pub period: &'a Period,
    pub quoted: Option<(u16, bool)>,
}

/// What it asks of the ledger.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub quote: bool,
    pub moves: bool,
    pub subject: Subject,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(busy))]
pub struct Scorer {
    regs: Reg<Regs>,
    work: DataReg<Work>,
    advantages: Sram<i64>,
    pub busy: u64,
}

impl Scorer {
    pub fn new(params: &TinyParams) -> Self {
        let advantages = Sram::new(params.shapes.len(), 1, params.advantage(), Ports::Shared, 1);
        Self { regs: Reg::default(), work: DataReg::default(), advantages, busy: 0 }
    }

    /// The period is scored, and no move is worth asking for.
    #[inline]
    pub fn is_done(&self) -> bool {
        self.regs.q().done
    }

    /// A move has been granted or refused.
    pub fn has_moved(&self) -> bool {
        self.regs.q().moved
    }

    /// An advantage passed the slot's record.
    pub fn has_gained(&self) -> bool {
        self.regs.q().gained
    }

    /// Whether the shape is excluded, and whether the term is complete.
    fn answers(&self, inputs: &ScorerInputs) -> (bool, bool) {
        let q = self.regs.q();
        match inputs.quoted.filter(|_| q.state == State::Term) {
            Some((_, excluded)) => (excluded && q.term == 0, self.work.q().left == 0),
            None => (false, false),
        }
    }

    pub fn request(&self, params: &TinyParams, inputs: &ScorerInputs) -> Request {
        let q = self.regs.q();
        let own = || params.sides[inputs.side].index(inputs.line, q.shape).unwrap_or(0);
        let index = if q.state == State::Term && q.term % 2 == 1 { inputs.live } else { own() };
        Request {
            quote: q.state == State::Term && self.answers(inputs) == (false, false),
            moves: q.state == State::Move,
            subject: Subject {
                side: inputs.side,
                index,
                field: [Field::Miss, Field::Fetches, Field::Data][q.term / 2],
            },
        }
    }

    pub fn step(&mut self, params: &TinyParams, inputs: &ScorerInputs, answered: bool) {
        let (q, work, counts) = (*self.regs.q(), *self.work.q(), inputs.period.counts());
        let (table, cold) = (&params.sides[inputs.side], inputs.period.is_cold());
        let absent = q.state == State::Read
            && table.index(inputs.line, q.shape).is_none_or(|index| index == inputs.live);
        // Cold sets and a full counter hide misses, so they can lower an advantage but leave none.
        let doubtful = cold || counts.misses[q.shape] == FULL;
        let (skips, term_ends) = self.answers(inputs);
        let last_term = q.term == 5 || (q.term == 1 && (cold || !inputs.hits));
        let ranks = q.state == State::Risk && work.left == 0;

        let limit = 1 << (params.advantage().0 - 1);
        let advantage = work.sum.clamp(-limit, if doubtful { 0 } else { limit - 1 });
        let gains = ranks && advantage >> params.gain_shift > q.record.into();
        match q.state {
            State::Read if !absent => self.advantages.read(q.shape),
            // An excluded shape's word is written too, since the next period loads it before it knows.
            state if state == State::Store || skips => self.advantages.write(q.shape)[0] = advantage,
            _ => {}
        }

        // Misses are scaled up by the sampling.
        let amount = match (q.state, inputs.quoted) {
            (State::Risk, _) => Some(-i64::from(inputs.threshold) << (params.gain_shift - 4)),
            (State::Term, Some((cost, _))) => {
                let cost = i64::from(cost) << if q.term < 2 { params.lines[inputs.line].group.0 } else { 0 };
                Some(if q.term % 2 == 1 { cost } else { -cost })
            }
            _ => None,
        };
        let d = self.work.d();
        if let Some(amount) = amount.filter(|_| work.left != 0) {
            (d.sum, d.left) = (work.sum + amount, work.left - 1);
        } else if q.state == State::Load {
            d.sum = if inputs.period.is_first() { 0 } else { self.advantages.read_data()[0] };
            d.left = counts.misses[q.shape];
        } else if q.state == State::Store {
            d.left = table.risks[q.shape];
        } else if term_ends {
            d.left = if q.term == 0 { counts.live_misses } else { counts.blocks[usize::from(q.term > 2)] };
        } else if gains {
            d.leader = q.shape;
        }

        let wins = q.record > inputs.threshold;
        let q =
            Regs { done: q.state == State::Decide && !wins, moved: q.state == State::Move && answered, ..q };
        let go = |state| Regs { state, ..q };
        let d = match q.state {
            State::Idle if inputs.start => Regs { shape: 0, gained: false, ..go(State::Read) },
            State::Read => go(State::Load),
            State::Load => Regs { term: 0, ..go(State::Term) },
            State::Term if term_ends && last_term => go(State::Store),
            State::Term if term_ends => Regs { term: q.term + 1, ..q },
            State::Store => go(State::Risk),
            State::Risk if gains => {
                Regs { record: (advantage >> params.gain_shift) as u8, gained: true, ..q }
            }
            State::Decide if !wins => go(State::Idle),
            State::Decide => Regs { shape: work.leader, ..go(State::Move) },
            State::Move if answered => go(State::Idle),
            State::Idle | State::Term | State::Risk | State::Move => q,
        };
        *self.regs.d() = match absent || skips || ranks {
            true if q.shape == params.shapes.len() - 1 => Regs { state: State::Decide, ..d },
            true => Regs { state: State::Read, shape: q.shape + 1, ..d },
            false => d,
        };
        self.busy += u64::from(q.state != State::Idle);
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (q, work, shape) = (self.regs.q(), self.work.q(), picking(params.shapes.len()));
        probe.state(STATES, q.state as u8);
        probe.reg("shape_q", shape, q.shape);
        probe.reg("term_q", Width(3), q.term);
        probe.reg("record_q", Width(u8::BITS), q.record);
        probe.reg("gained_q", Width::BIT, q.gained);
        probe.reg("done_q", Width::BIT, q.done);
        probe.reg("moved_q", Width::BIT, q.moved);
        probe.reg("sum_q", params.sum(), params.sum().wrap(work.sum as u64));
        probe.reg("left_q", COUNT, work.left);
        probe.reg("leader_q", shape, work.leader);
        // The second stands for the multiplexers around the first.
        probe.adders(2, params.sum());
        probe.adders(2, COUNT);
        probe.comparators(2, Width(u8::BITS));
        probe.stage("scorer", self.busy, 0);
        let stored = params.advantage().wrap(self.advantages.read_data()[0] as u64);
        probe.module("advantages", |probe| self.advantages.probe_output(probe, Value::Word(stored.into())));
    }
}
