//! Has configurations scored in turn, and chooses for each side the first with the lowest score: from all of them, or
//! from those that a descent names. It takes software's settings when it starts, so that one set of rules scores all.

use super::descent::{Compared, Descent, Live};
use super::rules::Rules;
use super::scorer::{Job, Score, Scorer};
use super::settings::SelectorParams;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::control::Orders;
use crate::hw::probe::{Probe, Role, Value};

/// The best hierarchy gets this shift of its score on top when it meets the live one, since a switch costs a refill.
const HANDICAP_SHIFT: u32 = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    Start,
    Score,
    Compare,
    Finish,
    /// The descent names its next hierarchy.
    Name,
}

const STATE_NAMES: &[&str] = &["IDLE", "START", "SCORE", "COMPARE", "FINISH", "NAME"];

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    found: [bool; 2],
}

#[derive(Clone, Copy, Debug, Default)]
struct Data {
    rules: Rules,
    side: usize,
    index: u16,
    hits_only: bool,
    better: bool,
    best: Score,
    choices: [u16; 2],
}

pub struct SelectorInputs<'a> {
    pub orders: Orders,
    /// What software's registers hold now.
    pub rules: Rules,
    pub live: Option<Live>,
    pub scorer: &'a Scorer,
}

impl<'a> SelectorInputs<'a> {
    pub fn new(orders: Orders, rules: Rules, live: Option<Live>, scorer: &'a Scorer) -> Self {
        Self { orders, rules, live, scorer }
    }
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params))]
pub struct Selector {
    params: SelectorParams,
    descent: Option<Descent>,
    regs: Reg<Regs>,
    data: DataReg<Data>,
}

impl Selector {
    pub fn new(params: SelectorParams) -> Self {
        let descent = params.by_cache().then(|| Descent::new(params.catalogue));
        Self { params, descent, regs: Reg::default(), data: DataReg::default() }
    }

    /// It runs, and is not in its last cycle.
    pub fn is_busy(&self) -> bool {
        !matches!(self.regs.q().state, State::Idle | State::Finish)
    }

    pub fn is_finishing(&self) -> bool {
        self.regs.q().state == State::Finish
    }

    pub fn rules(&self) -> &Rules {
        &self.data.q().rules
    }

    pub fn job(&self) -> Option<Job> {
        let Data { side, index, hits_only, .. } = *self.data.q();
        (self.regs.q().state == State::Start).then_some(Job { side, index, hits_only })
    }

    /// The best so far on each side.
    pub fn choices(&self) -> [Option<u16>; 2] {
        [0, 1].map(|side| self.regs.q().found[side].then_some(self.data.q().choices[side]))
    }

    pub fn step(&mut self, &SelectorInputs { orders, rules, live, scorer }: &SelectorInputs) {
        let q = *self.regs.q();
        let data = *self.data.q();
        let d = self.regs.d();
        let next = self.data.d();
        let (first, last) = match &self.descent {
            Some(descent) => (descent.is_first(), descent.is_last(live)),
            None => (data.index == 0, usize::from(data.index) + 1 == self.params.side[data.side].configs),
        };
        let begin = if self.descent.is_some() { State::Name } else { State::Start };
        if orders.select || orders.launch {
            next.rules = rules;
        }
        match (q.state, &self.descent) {
            (State::Idle, _) if orders.select => {
                *d = Regs { state: begin, found: [false; 2] };
                next.side = 0;
                next.index = 0;
            }
            (State::Name, Some(descent)) => {
                d.state = if descent.is_known() { State::Compare } else { State::Start };
                next.better = false;
                next.index = descent.index(live);
                // Nothing proves a miss at home, so the ledger lets a hierarchy stay only if it beats home's hits.
                next.hits_only = descent.is_live() && live.is_some_and(|live| live.at_home);
                if descent.is_live() {
                    next.best.low += data.best.low >> HANDICAP_SHIFT;
                }
            }
            (State::Start, _) => d.state = State::Score,
            (State::Score, _) if scorer.is_idle() => {
                d.state = State::Compare;
                // An excluded configuration loses to any other, but among themselves they still guide a descent.
                next.better =
                    first || (scorer.is_excluded(), scorer.score()) < (!q.found[data.side], data.best);
            }
            (State::Compare, _) => {
                if data.better {
                    d.found[data.side] = !scorer.is_excluded();
                    next.best = scorer.score();
                    next.choices[data.side] = data.index;
                }
                let last_side = data.side + 1 == self.params.sides;
                d.state = if last && last_side { State::Finish } else { begin };
                next.side += usize::from(last && !last_side);
                if self.descent.is_none() {
                    next.index = if last { 0 } else { data.index + 1 };
                }
            }
            (State::Finish, _) => d.state = State::Idle,
            _ => {}
        }
        // The best so far is no choice if the walk does not end.
        if orders.abort && q.state != State::Idle {
            *d = Regs::default();
        }
        if let Some(descent) = &mut self.descent {
            let compared = Compared { better: data.better, choice: data.choices[0] };
            descent.step(orders.select, (q.state == State::Compare).then_some(compared));
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let q = self.regs.q();
        let data = self.data.q();
        let params = &self.params;
        let index = Width::indexing(params.configs);
        let sum = params.sum();
        probe.state(STATE_NAMES, q.state as u8);
        for (name, bits, value) in data.rules.members(params.one_table) {
            let (name, rtl) = (format_args!("{name}_q"), format_args!("rules_q.{name}"));
            probe.part(Role::Register, name, rtl, Width(bits), Value::Word(value.into()));
        }
        probe.reg("side_q", Width::indexing(params.sides), data.side);
        probe.reg("index_q", index, data.index);
        probe.reg("hits_only_q", Width(params.settings.by_cache), data.hits_only);
        probe.reg("better_q", Width::BIT, data.better);
        for (half, value) in [("high", data.best.high), ("low", data.best.low)] {
            let (name, rtl) = (format_args!("best_{half}_q"), format_args!("best_q.{half}"));
            probe.part(Role::Register, name, rtl, sum, Value::Word(value));
        }
        for side in 0..params.sides {
            for (name, width, value) in
                [("found", Width::BIT, q.found[side].into()), ("choice", index, data.choices[side].into())]
            {
                let (name, rtl) = (format_args!("{name}{side}_q"), format_args!("{name}_q[{side}]"));
                probe.part(Role::Register, name, rtl, width, Value::Word(value));
            }
        }
        probe.comparators(2, sum);
        if let Some(descent) = &self.descent {
            let (name, rtl) = (format_args!("descent"), format_args!("g_descent.u_descent"));
            probe.scope(name, rtl, |probe| descent.probe(probe, index));
            probe.adders(1, sum);
        }
    }
}
