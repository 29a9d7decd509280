//! Decides when the autonomous mode is awake. It earns credit for each period, and for each miss of the live cache
//! while it sleeps. It pays for each miss while it is awake, and for each comparison of the configurations unless
//! that found more to gain than it cost. An earning or a payment reaches the credit two edges later.
//! It saves up for several periods, but a surge of misses wakes it as soon as it can pay for one.

use arbitrary_int::traits::Integer;
use arbitrary_int::{i25, u6};

use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::control::{Control, State};
use crate::hw::probe::{Probe, Probed};
use crate::hw::registers::Registers;
use crate::hw::regmap::*;

/// A period is a whole number of blocks of this many references.
pub const BLOCK: u32 = 1 << u6::BITS;
/// The credit that one comparison costs.
pub const PERIOD_PRICE: u32 = 1 << 16;
const CREDIT: Width = Width(i25::BITS as u32);
const CHANGE: Width = Width(19);
const LIMIT: Width = Width(18);
/// The count of a period's misses stops once it has reached this.
const MANY_MISSES: u16 = 1 << 15;

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    due: bool,
    change: i32,
    /// Below zero it is a debt, which must be earned back.
    credit: i25,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Timer {
    references: u6,
    blocks_left: u16,
    /// Of the live caches, in this period.
    misses: u16,
    /// More misses than this in one period are a surge.
    limit: u32,
    /// The misses of the last period that was observed cost more than the look at them.
    missing: bool,
}

pub struct CreditInputs<'a> {
    pub launch: bool,
    pub control: &'a Control,
    pub registers: &'a Registers,
    pub references: [bool; 2],
    pub live_miss: u8,
    /// A comparison begins in this cycle.
    pub begun: bool,
    /// A comparison that must be paid for ends in this cycle, or the wait for a processor that has halted.
    pub pays: bool,
}

#[derive(Clone, Debug, Default, Clocked)]
pub struct Credit {
    regs: Reg<Regs>,
    timer: DataReg<Timer>,
}

impl Credit {
    /// As its register reads.
    pub fn credit(&self) -> u32 {
        CREDIT.wrap(self.regs.q().credit.value() as u64) as u32
    }

    /// How many periods the credit pays for.
    #[inline]
    fn periods(&self) -> i32 {
        self.regs.q().credit.value() >> PERIOD_PRICE.ilog2()
    }

    /// After paying for this period it cannot pay for another, and no audit is worth a debt.
    pub fn is_spent(&self, audits: bool) -> bool {
        self.periods() < 2 && !(audits && self.timer.q().missing)
    }

    #[inline]
    pub fn may_wake(&self, registers: &Registers) -> bool {
        let surges = u32::from(self.timer.q().misses) > self.timer.q().limit;
        self.periods() >= registers.field(WAKE, WAKE_PERIODS) as i32 || (surges && self.periods() >= 1)
    }

    /// A comparison should begin, if the tuner still observes.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.regs.q().due
    }

    /// Nothing will change until the next reference or miss.
    pub fn is_idle(&self) -> bool {
        !self.is_due() && self.regs.q().change == 0
    }

    #[inline]
    pub fn step(&mut self, inputs: &CreditInputs) {
        let q = *self.regs.q();
        let timer = *self.timer.q();
        let CreditInputs { registers, references: [fetch, data], .. } = *inputs;
        let (state, autonomous) = (inputs.control.state(), inputs.control.is_autonomous());
        let (period, surge) = (registers.word(PERIOD) as u16, registers.field(WAKE, WAKE_SURGE));
        let live_misses = (inputs.live_miss & 0b11).count_ones();
        let references = u32::from(timer.references.value()) + u32::from(fetch) + u32::from(data);
        let block_ends = references >= BLOCK;
        let period_ends = block_ends && timer.blocks_left == 1 && state != State::Clear;
        if autonomous || inputs.launch {
            let blocks_left = timer.blocks_left.wrapping_sub(block_ends.into());
            let misses = timer.misses + if timer.misses < MANY_MISSES { live_misses as u16 } else { 0 };
            let limit = match state {
                _ if inputs.launch => surge,
                State::Observe if period_ends => 2 * u32::from(timer.misses) + surge,
                _ => timer.limit,
            };
            let observed = state == State::Observe && period_ends;
            let missing = if observed { u32::from(timer.misses) >= surge } else { timer.missing };
            *self.timer.d() = match state {
                // The mode, and each waking, begins with a whole period.
                State::Idle | State::Done | State::Clear => {
                    Timer { references: u6::new(0), blocks_left: period, misses: 0, limit, missing }
                }
                _ => Timer {
                    references: u6::extract_u32(references, 0),
                    blocks_left: if period_ends { period } else { blocks_left },
                    misses: if period_ends { 0 } else { misses },
                    limit,
                    missing,
                },
            };
        }

        let one_miss = match state {
            State::Sleep => registers.field(MISS_CREDIT, MISS_CREDIT_ASLEEP) as i32,
            _ => -(registers.field(MISS_CREDIT, MISS_CREDIT_AWAKE) as i32),
        };
        let change = i32::from(period_ends) * registers.word(PERIOD_CREDIT) as i32
            + live_misses as i32 * one_miss
            - i32::from(inputs.pays) * PERIOD_PRICE as i32;
        let credit = (q.credit.value() + q.change).clamp(i25::MIN.value(), i25::MAX.value());
        *self.regs.d() = Regs {
            due: autonomous && state == State::Observe && (period_ends || (q.due && !inputs.begun)),
            change: if autonomous { change } else { 0 },
            credit: i25::new(if inputs.launch { 0 } else { credit }),
        };
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let q = self.regs.q();
        probe.regs(self.timer.q(), &[("limit", LIMIT)]);
        probe.reg("due_q", Width::BIT, q.due);
        probe.reg("change_q", CHANGE, CHANGE.wrap(q.change as u64));
        probe.reg("credit_q", CREDIT, self.credit());
        probe.adders(3, CREDIT);
        probe.adders(2, Width(u16::BITS));
        probe.comparators(1, Width(u8::BITS));
        probe.comparators(2, LIMIT);
    }
}
