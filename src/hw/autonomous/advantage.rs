//! Compares every configuration with the live one, while the counters run on. A configuration's advantage is the
//! energy that it would have saved since it last had none, and it outlasts sleep. The cache switches to the
//! configuration with the most, once that exceeds the sum of both caches' refill words. If the live
//! configuration may not be chosen, it switches at once to the best that may.

use arbitrary_int::{u21, u31};

use super::table::{AdvantageTable, TableAccess};
use crate::hw::cells::{Clocked, DataReg, Ports, Reg, Sram, Width};
use crate::hw::layers::SideParams;
use crate::hw::params::Params;
use crate::hw::probe::{Probe, Probed};
use crate::hw::selector::{Job, Scorer};

/// A cost is 32 bits of a score, from this bit up. Only differences matter, so it may wrap.
pub const COST_SHIFT: u32 = 22;
/// The cost of a refill is stored without this many of a cost's low bits.
pub const REFILL_SHIFT: u32 = 5;
const COST: Width = Width(u32::BITS);
/// Added to each saving while the live configuration is excluded, so that even a loss leads.
const EXCLUSION: i32 = 1 << 30;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
enum State {
    #[default]
    Idle,
    StartLive,
    Live,
    StartOther,
    Other,
    Subtract,
    Add,
    Store,
    Decide,
    Finish,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Data {
    side: usize,
    index: u16,
    /// In turn: the live cost, the saving since waking, the saving in this period, and the advantage.
    value: i32,
    refills: u21,
    live_excluded: bool,
    /// This configuration gained more in this period than a period costs.
    gains: bool,
    lead: u31,
    leader: u16,
    leader_gains: bool,
    leader_wins: bool,
    gaining: bool,
    /// This is the first comparison since waking.
    first: bool,
    /// The side's stored advantages are over a configuration that is no longer live.
    void: bool,
}

pub struct AdvantageInputs<'a> {
    pub abort: bool,
    pub clear: bool,
    pub due: bool,
    /// The move that is asked for is granted, or refused.
    pub answer: Option<bool>,
    /// The counters may be acted on.
    pub trusted: bool,
    pub period_cost: u32,
    pub live: [u16; 2],
    pub scorer: &'a Scorer,
    pub table: &'a AdvantageTable,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(sides))]
pub struct Advantage {
    sides: Vec<SideParams>,
    /// For each row, its saving since waking at the last comparison.
    savings: Sram<i32>,
    state: Reg<State>,
    data: DataReg<Data>,
}

impl Advantage {
    pub fn new(params: &Params) -> Self {
        Self {
            sides: params.engine.sides().collect(),
            savings: Sram::new(params.rows(), 1, COST, Ports::Shared, 1),
            state: Reg::default(),
            data: DataReg::default(),
        }
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        *self.state.q() == State::Idle
    }

    /// In a comparison's last cycle: whether a side switched, or its leader gained more than a period costs.
    pub fn gaining(&self) -> Option<bool> {
        (*self.state.q() == State::Finish).then_some(self.data.q().gaining)
    }

    pub fn job(&self, live: [u16; 2]) -> Option<Job> {
        let Data { side, index, .. } = *self.data.q();
        match *self.state.q() {
            State::StartLive => Some(Job::new(side, live[side])),
            State::StartOther => Some(Job::new(side, index)),
            _ => None,
        }
    }

    /// The side that asks to switch, and its leader. It does not if it was sent home during its comparison.
    pub fn moves(&self, table: &AdvantageTable) -> Option<(usize, u16)> {
        let data = self.data.q();
        let moves = *self.state.q() == State::Decide && data.leader_wins && !table.is_void(data.side);
        moves.then_some((data.side, data.leader))
    }

    fn row(&self) -> usize {
        self.sides[self.data.q().side].first_row + usize::from(self.data.q().index)
    }

    /// So are the stored savings.
    fn is_stale(&self) -> bool {
        self.data.q().void && !self.data.q().first
    }

    fn row_in(&self, state: State) -> Option<usize> {
        (*self.state.q() == state).then(|| self.row())
    }

    pub fn access(&self, trusted: bool, live: [u16; 2], scorer: &Scorer) -> TableAccess {
        let data = self.data.q();
        TableAccess {
            read: self.row_in(State::StartOther),
            write: self.row_in(State::Store).map(|row| (row, self.advantage(trusted, live, scorer))),
            begins: (*self.state.q() == State::StartLive && data.index == 0).then_some(data.side),
        }
    }

    /// What is stored for the configuration in hand.
    fn advantage(&self, trusted: bool, live: [u16; 2], scorer: &Scorer) -> u31 {
        let data = self.data.q();
        let counts = trusted && !self.is_stale() && !scorer.is_excluded() && data.index != live[data.side];
        u31::new(if counts { data.value.max(0) as u32 } else { 0 })
    }

    pub fn step(&mut self, inputs: &AdvantageInputs) {
        let state = self.sequence(inputs);
        *self.state.d() = if inputs.abort { State::Idle } else { state };
        self.data.d().first |= inputs.clear;
    }

    fn sequence(&mut self, inputs: &AdvantageInputs) -> State {
        let q = *self.data.q();
        let row = self.row();
        let scorer = inputs.scorer;
        let advantage = self.advantage(inputs.trusted, inputs.live, scorer);
        let (stale, moves) = (self.is_stale(), self.moves(inputs.table).is_some());
        let cost = (scorer.score().low >> COST_SHIFT) as i32;
        let refill = u21::new(scorer.refill().value());
        let d = self.data.d();
        match *self.state.q() {
            State::Idle if inputs.due => {
                *d = Data { side: 0, index: 0, gaining: false, ..q };
                State::StartLive
            }
            State::StartLive => {
                if q.index == 0 {
                    let void = inputs.table.is_void(q.side);
                    *d = Data { lead: u31::new(0), leader_gains: false, leader_wins: false, void, ..q };
                }
                State::Live
            }
            // The live configuration is scored again for each of the others, so that both counts are of one moment.
            State::Live if scorer.is_idle() => {
                d.value = cost;
                d.refills = refill;
                d.live_excluded = scorer.is_excluded();
                State::StartOther
            }
            State::StartOther => {
                self.savings.read(row);
                State::Other
            }
            State::Other if scorer.is_idle() => {
                d.value = q.value.wrapping_sub(cost);
                d.refills = q.refills + refill;
                State::Subtract
            }
            State::Subtract => {
                self.savings.write(row)[0] = q.value;
                if !q.first {
                    d.value = q.value.wrapping_sub(self.savings.read_data()[0]);
                }
                State::Add
            }
            State::Add => {
                d.gains = q.value > inputs.period_cost as i32;
                if q.live_excluded {
                    d.value = q.value.wrapping_add(EXCLUSION);
                } else if !q.void {
                    d.value = q.value.wrapping_add_unsigned(inputs.table.read_data().value());
                }
                State::Store
            }
            State::Store => {
                if advantage > q.lead {
                    let leader_wins =
                        q.live_excluded || advantage.value() > q.refills.value() << REFILL_SHIFT;
                    *d = Data { lead: advantage, leader: q.index, leader_gains: q.gains, leader_wins, ..q };
                }
                let last_index = usize::from(q.index) + 1 == self.sides[q.side].configs;
                d.index = if last_index { 0 } else { q.index + 1 };
                if last_index { State::Decide } else { State::StartLive }
            }
            State::Decide if moves && inputs.answer.is_none() => State::Decide,
            State::Decide => {
                d.gaining |= stale || if moves { inputs.answer == Some(true) } else { q.leader_gains };
                d.side = self.sides.len() - 1;
                if q.side == d.side { State::Finish } else { State::StartLive }
            }
            State::Finish => {
                d.first = false;
                State::Idle
            }
            waiting @ (State::Idle | State::Live | State::Other) => waiting,
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let data = self.data.q();
        let index = Width::indexing(self.sides.iter().map(|side| side.configs).max().unwrap_or(0));
        probe.whole("state", *self.state.q());
        probe.regs(data, &[("side", Width::indexing(self.sides.len())), ("index", index), ("leader", index)]);
        let write = self.row_in(State::Subtract).map(|row| (row, data.value));
        probe
            .module("savings", |probe| self.savings.probe_word(probe, self.row_in(State::StartOther), write));
        probe.adders(3, COST);
        probe.comparators(3, COST);
    }
}
