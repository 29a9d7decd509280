//! The selector's arithmetic: one term a cycle through operand select, multiply and shift.
//! A step that enters in cycle t has its term in `term_q` in cycle t + 4.

use arbitrary_int::{u4, u21};

use super::cells::{Reg, Width, clocked};
use super::params::Params;
use super::probe::Probe;
use super::regmap::Coefficient;
use super::selector_program::{BUDGET_STEP, Program, SPENT_STEP, Source};

/// A step number with its valid bit.
#[derive(Clone, Copy, Debug, Default)]
struct Stage {
    valid: bool,
    step: usize,
}

impl Stage {
    fn step(self) -> Option<usize> {
        self.valid.then_some(self.step)
    }

    fn load(&mut self, step: Option<usize>) {
        *self = Self { valid: step.is_some(), step: step.unwrap_or(self.step) };
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    read: Stage,
    multiply: Stage,
    shift: Stage,
    add: Stage,
    operand: u128,
    coefficient: Coefficient,
    product: u128,
    amount: u4,
    term: u128,
}

/// The values that arrive one cycle after a step is issued.
pub struct Operands {
    pub counter: u64,
    pub coefficient: u21,
    pub miss_limit: Coefficient,
    /// Fetches, reads and writes.
    pub activity: [u64; 3],
    pub side_has_fetches: bool,
    pub side_has_data: bool,
}

#[derive(Debug)]
pub struct SelectorMac {
    program: Program,
    sample_bits: u32,
    operand: Width,
    regs: Reg<Regs>,
}
clocked!(SelectorMac: regs);

impl SelectorMac {
    pub fn new(params: &Params) -> Self {
        let sample_bits = params.sample_bits().0;
        let operand = Width(params.counter.0 + sample_bits + 2);
        Self { program: params.program(), sample_bits, operand, regs: Reg::default() }
    }

    pub fn term_width(&self) -> Width {
        Width(self.operand.0 + Width::holding(Coefficient::LARGEST as usize).0)
    }

    /// The step to add in this cycle, and its term.
    pub fn term(&self) -> Option<(usize, u128)> {
        self.regs.q().add.step().map(|step| (step, self.regs.q().term))
    }

    /// The step being multiplied rules its configuration out: by its coefficient, or for lack of references.
    pub fn excludes(&self) -> bool {
        let q = self.regs.q();
        q.multiply.valid && (q.coefficient.excluded || (q.multiply.step == BUDGET_STEP && q.operand == 0))
    }

    fn operand(&self, source: Source, operands: &Operands) -> u128 {
        let [fetches, reads, writes] = operands.activity.map(u128::from);
        let side_fetches = if operands.side_has_fetches { fetches } else { 0 };
        let (side_reads, side_writes) = if operands.side_has_data { (reads, writes) } else { (0, 0) };
        match source {
            Source::References => side_fetches + side_reads + side_writes,
            Source::Instructions if fetches == 0 => reads + writes,
            Source::Instructions | Source::Fetches => fetches,
            Source::DataReads => reads,
            Source::SideReads => side_fetches + side_reads,
            Source::Writes => side_writes,
            // The tables saw a sample of the references that the activity counters saw.
            Source::Result(_) => u128::from(operands.counter) << self.sample_bits,
        }
    }

    pub fn step(&mut self, issued: Option<usize>, operands: &Operands) {
        let q = *self.regs.q();
        let operand = self.operand(self.program.steps[q.read.step], operands);
        let d = self.regs.d();
        d.read.load(issued);
        d.multiply.load(q.read.step());
        d.shift.load(q.multiply.step());
        d.add.load(q.shift.step());
        if q.read.valid {
            d.operand = operand;
            d.coefficient = match q.read.step {
                BUDGET_STEP => operands.miss_limit,
                SPENT_STEP => Coefficient::at_most(Coefficient::ONE),
                _ => Coefficient::from_word(operands.coefficient),
            };
        }
        if q.multiply.valid {
            (d.product, d.amount) = (q.operand * u128::from(q.coefficient.mantissa), q.coefficient.shift);
        }
        if q.shift.valid {
            d.term = q.product << q.amount.value();
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (q, step) = (self.regs.q(), Width::indexing(self.program.steps.len()));
        for (valid_name, step_name, stage) in [
            ("read_valid_q", "read_step_q", q.read),
            ("multiply_valid_q", "multiply_step_q", q.multiply),
            ("shift_valid_q", "shift_step_q", q.shift),
            ("add_valid_q", "add_step_q", q.add),
        ] {
            probe.reg(valid_name, Width::BIT, stage.valid);
            probe.reg(step_name, step, stage.step);
        }
        probe.reg("operand_q", self.operand, q.operand);
        probe.reg("coefficient_q", Width(u21::BITS as u32), q.coefficient.word().value());
        probe.reg("product_q", Width(self.operand.0 + u16::BITS), q.product);
        probe.reg("amount_q", Width(u4::BITS as u32), q.amount.value());
        probe.reg("term_q", self.term_width(), q.term);
        // Two for the operand, and the multiplier as an array of fifteen.
        probe.adders(2 + 15, self.operand);
    }
}
