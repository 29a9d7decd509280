//! Multiplies a count by a coefficient, `multiplier_bits` of the mantissa a cycle, and then shifts the product.
//! With n = 16 / `multiplier_bits`, operands loaded in cycle t give their term in cycle t + n + 2, and the next can
//! be loaded in cycle t + n + 1.

use arbitrary_int::u4;

use super::settings::SelectorParams;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::{Probe, Probed};
use crate::hw::regmap::Coefficient;

/// What the accumulator does with a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
pub enum Action {
    #[default]
    Skip,
    Load,
    Add,
    /// Exclude the configuration if the term exceeds the sum.
    Limit,
}

pub struct Operands {
    /// Without one, the last count is multiplied again.
    pub count: Option<u128>,
    pub coefficient: Coefficient,
    pub action: Action,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Regs {
    digits_left: u32,
    multiplied: bool,
    term_action: Action,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Data {
    action: Action,
    operand: u128,
    high: u128,
    /// The mantissa leaves it as the product enters it.
    low: u16,
    shift: u4,
    term: u128,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(digit))]
pub struct Multiplier {
    digit: Width,
    regs: Reg<Regs>,
    data: DataReg<Data>,
}

impl Multiplier {
    pub fn new(params: &SelectorParams) -> Self {
        Self { digit: Width(params.settings.multiplier_bits), regs: Reg::default(), data: DataReg::default() }
    }

    fn digits(&self) -> u32 {
        u16::BITS / self.digit.0
    }

    pub fn is_ready(&self) -> bool {
        self.regs.q().digits_left == 0
    }

    /// No term will follow this cycle's.
    pub fn is_empty(&self) -> bool {
        self.is_ready() && !self.regs.q().multiplied
    }

    pub fn term(&self) -> (Action, u128) {
        (self.regs.q().term_action, self.data.q().term)
    }

    pub fn step(&mut self, load: Option<Operands>, abort: bool) {
        debug_assert!(load.is_none() || self.is_ready(), "the multiplier is busy");
        let q = *self.regs.q();
        let data = *self.data.q();
        let next = Regs {
            digits_left: if load.is_some() { self.digits() } else { q.digits_left.saturating_sub(1) },
            multiplied: q.digits_left == 1,
            term_action: if q.multiplied { data.action } else { Action::Skip },
        };
        *self.regs.d() = if abort { Regs::default() } else { next };

        let d = self.data.d();
        if let Some(Operands { count, coefficient, action }) = load {
            *d = Data {
                action,
                operand: count.unwrap_or(data.operand),
                high: 0,
                low: coefficient.mantissa,
                shift: coefficient.shift,
                ..data
            };
        } else if q.digits_left > 0 {
            let partial = data.high + data.operand * u128::from(self.digit.wrap(data.low.into()));
            let product = (partial << u16::BITS | u128::from(data.low)) >> self.digit.0;
            d.high = product >> u16::BITS;
            d.low = product as u16;
        }
        if q.multiplied {
            d.term = (data.high << u16::BITS | u128::from(data.low)) << data.shift.value();
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &SelectorParams) {
        let operand = params.operand();
        probe.regs(self.regs.q(), &[("digits_left", Width::holding(self.digits() as usize))]);
        probe.regs(self.data.q(), &[("operand", operand), ("high", operand), ("term", params.term())]);
        probe.adders(self.digit.0 as usize, params.operand());
    }
}
