//! Scores one configuration by a fixed program. Each step multiplies a count by a coefficient and adds the product;
//! a count that is a sum of event counters takes one product for each. Steps in a row that share a count read it once.
//! The score stands from the cycle in which the scorer is idle again until its next job.

use arbitrary_int::{u3, u20, u21};

use super::multiplier::{Action, Multiplier, Operands};
use super::program::{Source, Step, Sum};
use super::rules::Rules;
use super::settings::SelectorParams;
use crate::hw::cells::{Clocked, DataReg, Ports, Reg, Sram, Width};
use crate::hw::probe::{Probe, Probed};
use crate::hw::regmap::{Coefficient, Column, Counter};
use crate::hw::structure::Structure;
use crate::space::Side;

/// An event counter that does not exist, and so reads zero.
const NO_EVENT: usize = 15;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
enum State {
    #[default]
    Idle,
    Decode,
    Count,
    Refill,
    Drain,
    Multiply,
    /// Finds the words of a hierarchy's three caches.
    Locate,
}

/// A configuration to score.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub side: usize,
    pub index: u16,
    /// Score it as if it never missed.
    pub hits_only: bool,
}

impl Job {
    pub fn new(side: usize, index: u16) -> Self {
        Self { side, index, hits_only: false }
    }
}

/// Lower is better. Only a product of energy and time reaches `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Probed)]
pub struct Score {
    pub high: u128,
    pub low: u128,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(words, score))]
struct Data {
    side: usize,
    row: usize,
    hits_only: bool,
    step: usize,
    /// The first word of the configuration, or of its cache in each role.
    words: [usize; 3],
    /// The step multiplies a result counter, and `parts` is its column.
    result: bool,
    /// The event counters still to be read in this step, a bit for each.
    parts: u3,
    first: bool,
    /// The multiplier still holds the step's count.
    held: bool,
    excluded: bool,
    energy: u128,
    /// Its low half is also the accumulator.
    score: Score,
    bits_left: u32,
}

pub struct ScorerInputs {
    pub job: Option<Job>,
    pub abort: bool,
    /// Leave out the miss limit and the time, and then read the cost of a refill if there is one.
    pub energy_only: bool,
    pub rules: Rules,
    /// There has been a fetch.
    pub fetched: bool,
    /// There has been a data reference.
    pub accessed: bool,
    pub write: Option<(usize, u21)>,
    /// The answer to [`Scorer::request`].
    pub count: Option<u64>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, steps, instr_base, busy_cycles))]
pub struct Scorer {
    params: SelectorParams,
    steps: Box<[Step]>,
    instr_base: usize,
    coefficients: Sram<u21>,
    multiplier: Multiplier,
    state: Reg<State>,
    data: DataReg<Data>,
    busy_cycles: u64,
}

impl Scorer {
    pub fn new(params: SelectorParams) -> Self {
        Self {
            params,
            steps: params.program.steps().collect(),
            instr_base: params.instr_base(),
            coefficients: Sram::new(params.coefficients(), 1, Width(u21::BITS as u32), Ports::Shared, 1),
            multiplier: Multiplier::new(&params),
            state: Reg::default(),
            data: DataReg::default(),
            busy_cycles: 0,
        }
    }

    pub fn score(&self) -> Score {
        self.data.q().score
    }

    /// The configuration that was scored may not be chosen.
    pub fn is_excluded(&self) -> bool {
        self.data.q().excluded
    }

    pub fn is_idle(&self) -> bool {
        *self.state.q() == State::Idle
    }

    pub fn busy_cycles(&self) -> u64 {
        self.busy_cycles
    }

    /// After a job for energy only.
    pub fn refill(&self) -> u20 {
        u20::extract_u32(self.word().value(), 0)
    }

    pub fn request(&self) -> Option<Counter> {
        let data = self.data.q();
        (*self.state.q() == State::Count && !data.held).then(|| match (data.result, data.parts.value()) {
            (true, column) => Counter::Result { row: data.row, column: Column::ALL[usize::from(column)] },
            (false, 0) => Counter::Event(NO_EVENT),
            (false, parts) => Counter::Event(parts.trailing_zeros() as usize),
        })
    }

    fn word(&self) -> u21 {
        self.coefficients.read_data()[0]
    }

    fn present_step(&self) -> Step {
        self.steps[self.data.q().step]
    }

    fn word_read(&self, rules: &Rules) -> Option<usize> {
        let data = self.data.q();
        let step = match *self.state.q() {
            State::Refill => return Some(self.params.refill_base() + data.row),
            State::Decode => self.present_step(),
            _ => return None,
        };
        let instr_miss = data.side == 0 && step.source == Source::Result(Column::Misses);
        match step.sum {
            Sum::MissLimit => None,
            _ if self.params.one_table && rules.instr_memory && instr_miss => {
                Some(self.instr_base + 2 * data.row + usize::from(step.sum == Sum::Time))
            }
            _ => Some(data.words[step.role] + step.word),
        }
    }

    /// Whether this side has fetches, and whether it has data references.
    fn serves(&self, side: usize) -> [bool; 2] {
        [Side::Data, Side::Instr].map(|other| self.params.side[side].side != other)
    }

    /// Bits 0 to 2 stand for the counters of fetches, reads and writes.
    fn parts(&self, source: Source, fetched: bool) -> u3 {
        let [fetches, data] = self.serves(self.data.q().side).map(u8::from);
        u3::new(match source {
            Source::References => data << 2 | data << 1 | fetches,
            Source::Instructions if !fetched => 0b110,
            Source::Instructions | Source::Fetches => 0b001,
            Source::DataReads => 0b010,
            Source::SideReads => data << 1 | fetches,
            Source::Writes => data << 2,
            Source::One => 0,
            Source::Result(column) => column as u8,
        })
    }

    fn operands(&self, count: Option<u64>, rules: &Rules) -> Operands {
        let data = self.data.q();
        let Step { sum, source, .. } = self.present_step();
        let opens = data.step == 0 || self.steps[data.step - 1].sum != sum;
        let closes = self.steps.get(data.step + 1).is_none_or(|next| next.sum != sum);
        let coefficient = match sum {
            Sum::MissLimit if opens => Coefficient::from_word(u21::new(rules.miss_limit.value())),
            Sum::MissLimit => Coefficient::at_most(Coefficient::ONE),
            _ => Coefficient::from_word(self.word()),
        };
        let action = match sum {
            Sum::MissLimit if closes && !rules.limited => Action::Skip,
            Sum::MissLimit | Sum::SizeLimit if closes => Action::Limit,
            Sum::Time if !rules.needs_time() => Action::Skip,
            _ if data.hits_only && data.result => Action::Skip,
            _ if opens && data.first => Action::Load,
            _ => Action::Add,
        };
        let count = count.map(|count| match source {
            Source::One => 1,
            Source::Result(_) => u128::from(count) << self.params.sample.0,
            _ => count.into(),
        });
        Operands { count, coefficient, action }
    }

    /// True if it takes the count in this cycle.
    pub fn step(&mut self, inputs: &ScorerInputs) -> bool {
        debug_assert!(inputs.job.is_none() || self.is_idle(), "the scorer is busy");
        self.busy_cycles += u64::from(!self.is_idle());
        if let Some((index, word)) = inputs.write {
            self.coefficients.write(index)[0] = word;
        }
        if let Some(address) = self.word_read(&inputs.rules) {
            self.coefficients.read(address);
        }
        let held = self.data.q().held;
        let loads =
            *self.state.q() == State::Count && self.multiplier.is_ready() && (held || inputs.count.is_some());
        let operands = loads.then(|| self.operands(inputs.count.filter(|_| !held), &inputs.rules));
        let taken = operands.as_ref().map(|operands| operands.coefficient);
        self.multiplier.step(operands, inputs.abort);
        self.accumulate();
        let state = self.sequence(inputs, taken);
        *self.state.d() = if inputs.abort { State::Idle } else { state };
        loads && !held
    }

    fn accumulate(&mut self) {
        let (sum, (action, term)) = (self.data.q().score.low, self.multiplier.term());
        let d = self.data.d();
        match action {
            Action::Skip => {}
            // The last sum to be replaced is the energy.
            Action::Load => {
                d.energy = sum;
                d.score.low = term;
            }
            Action::Add => d.score.low = sum + term,
            Action::Limit => d.excluded |= term > sum,
        }
    }

    fn begin(&mut self, Job { side, index, hits_only }: Job, inputs: &ScorerInputs) {
        let [fetches, data] = self.serves(side);
        let params = &self.params;
        let d = self.data.d();
        d.side = side;
        d.row = params.row(side, index);
        d.hits_only = hits_only;
        if !params.by_cache() {
            d.words[0] = params.words(0) * if params.one_table { index.into() } else { d.row };
        }
        let skips_limit = inputs.energy_only || (params.by_cache() && !inputs.rules.limited);
        d.step = if skips_limit { params.program.first_step(Sum::SizeLimit) } else { 0 };
        d.score.high = 0;
        d.excluded = !((fetches && inputs.fetched) || (data && inputs.accessed));
    }

    fn decode(&mut self, fetched: bool) {
        let Step { source, repeats, .. } = self.present_step();
        let parts = self.parts(source, fetched);
        let d = self.data.d();
        d.result = matches!(source, Source::Result(_));
        d.parts = parts;
        d.first = true;
        // Without fetches the instructions are two counters, of which the multiplier holds only the last.
        d.held = repeats && (fetched || source != Source::Instructions);
    }

    /// A count has gone to the multiplier.
    fn advance(&mut self, coefficient: Coefficient, inputs: &ScorerInputs) -> State {
        let q = *self.data.q();
        let d = self.data.d();
        d.parts = q.parts & q.parts.wrapping_sub(u3::new(1));
        d.first = false;
        d.excluded |= coefficient.excluded;
        if !q.result && d.parts.value() != 0 {
            return State::Count;
        }
        d.step = q.step + 1;
        let skips_time = inputs.energy_only || (self.params.by_cache() && !inputs.rules.needs_time());
        match self.steps.get(d.step) {
            Some(next) if next.sum != Sum::Time || !skips_time => State::Decode,
            _ if inputs.energy_only && self.params.has_refills() => State::Refill,
            _ => State::Drain,
        }
    }

    /// Shift and add: the time leaves the score's low half as its product with the energy enters it.
    fn multiply(&mut self) -> State {
        let Data { score, energy, bits_left, .. } = *self.data.q();
        let partial = score.high + if score.low & 1 == 1 { energy } else { 0 };
        let d = self.data.d();
        d.score =
            Score { high: partial >> 1, low: (partial & 1) << (self.params.sum().0 - 1) | score.low >> 1 };
        d.bits_left = bits_left - 1;
        if bits_left == 1 { State::Idle } else { State::Multiply }
    }

    fn sequence(&mut self, inputs: &ScorerInputs, taken: Option<Coefficient>) -> State {
        match *self.state.q() {
            State::Idle => inputs.job.map_or(State::Idle, |job| {
                self.begin(job, inputs);
                if self.params.by_cache() { State::Locate } else { State::Decode }
            }),
            State::Locate => {
                let rows = self.params.catalogue.rows(self.data.q().row);
                self.data.d().words = rows.map(|row| self.params.first_word(row));
                State::Decode
            }
            State::Decode => {
                self.decode(inputs.fetched);
                State::Count
            }
            State::Count => taken.map_or(State::Count, |coefficient| self.advance(coefficient, inputs)),
            State::Refill => State::Drain,
            State::Drain => {
                self.data.d().bits_left = self.params.sum().0;
                match self.multiplier.is_empty() {
                    false => State::Drain,
                    true if inputs.rules.energy_delay && !inputs.energy_only => State::Multiply,
                    true => State::Idle,
                }
            }
            State::Multiply => self.multiply(),
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, rules: &Rules, write: Option<(usize, u21)>) {
        let params = &self.params;
        let data = self.data.q();
        let sum = self.params.sum();
        let widths = [
            ("side", Width::indexing(params.sides)),
            ("row", Width::indexing(params.rows())),
            ("hits_only", Width(params.settings.by_cache)),
            ("step", Width::holding(self.steps.len())),
            ("held", Width(params.settings.by_cache)),
            ("energy", sum),
            ("bits_left", Width::holding(sum.0 as usize)),
        ];
        probe.whole("state", *self.state.q());
        probe.regs(data, &widths);
        let word = Width::indexing(params.coefficients());
        let words = data.words.iter().rev().fold(0, |words, &first| words << word.0 | first as u128);
        probe.reg("word_q", Width(word.0 * if params.by_cache() { 3 } else { 1 }), words);
        probe.regs(&data.score, &[("high", sum), ("low", sum)]);
        probe.module("multiplier", |probe| self.multiplier.probe(probe, params));
        let coefficients =
            |probe: &mut dyn Probe| self.coefficients.probe_word(probe, self.word_read(rules), write);
        probe.storage("coefficients", Structure::Coefficients, coefficients);
        probe.adders(2, sum);
        probe.comparators(1, sum);
        if params.by_cache() {
            params.catalogue.probe_locate(probe);
        }
    }
}
