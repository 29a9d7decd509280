//! The counters of one period, and of the periods in a slot. A period ends after 16 ticks, or after so many blocks of
//! fetches or of data references. A tick is a miss of a watched cache, or every fourth of the other.

use arbitrary_int::{u2, u6};

use super::params::{COUNT, MAX_SHAPES, TinyParams};
use super::stacks::Verdict;
use crate::hw::cells::{Clocked, DataReg, Width};
use crate::hw::probe::{Probe, Role, Value};

pub const FULL: u8 = (1 << COUNT.0) - 1;
pub const TICKS: u8 = 16;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub misses: [u8; MAX_SHAPES],
    pub blocks: [u8; 2],
    /// Those in the watched sets.
    pub live_misses: u8,
    ticks: u8,
    /// Each of these two shifts in a one.
    fills: u2,
    watched: u2,
    ended: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    others: u2,
    idle: u2,
    periods: u6,
}

pub struct PeriodInputs {
    pub observing: bool,
    pub length: u8,
    pub verdict: Verdict,
    /// Of a watched cache.
    pub live_miss: bool,
    pub sampled: bool,
    pub other_miss: bool,
    pub blocks: [bool; 2],
    /// Begin the next period, after one that was of no use, of use, or neither.
    pub next: bool,
    pub idle: bool,
    pub useful: bool,
}

#[derive(Clone, Debug, Default, Clocked)]
pub struct Period {
    counts: DataReg<Counts>,
    slot: DataReg<Slot>,
    /// Of a watched cache and of the other. A miss is counted a cycle late, when its reference has passed the filter
    /// even if both came together.
    missed: DataReg<[bool; 2]>,
}

impl Period {
    #[inline]
    pub fn counts(&self) -> &Counts {
        self.counts.q()
    }

    /// Two or more lines entered sets that were not full.
    pub fn is_cold(&self) -> bool {
        self.counts().fills.value() > 1
    }

    /// The watched caches missed twice or more.
    #[inline]
    pub fn is_missing(&self) -> bool {
        self.counts().watched.value() > 1
    }

    #[inline]
    pub fn ends(&self) -> bool {
        self.counts().ended
    }

    /// `length` is in blocks, and 0 means 16.
    #[inline]
    pub fn is_full(&self, length: u8) -> bool {
        self.counts().ticks == TICKS || self.counts().blocks.contains(&if length == 0 { 16 } else { length })
    }

    pub fn is_first(&self) -> bool {
        self.slot.q().periods.value() == 0
    }

    /// The 64th.
    pub fn is_last(&self) -> bool {
        self.slot.q().periods.value() == 63
    }

    /// The three before were idle.
    pub fn follows_idle(&self) -> bool {
        self.slot.q().idle.value() == 3
    }

    #[inline]
    pub fn has_miss_to_count(&self) -> bool {
        *self.missed.q() != [false; 2]
    }

    /// A slot begins.
    pub fn clear(&mut self) {
        (*self.counts.d(), *self.slot.d(), *self.missed.d()) = Default::default();
    }

    pub fn step(&mut self, inputs: &PeriodInputs) {
        let (q, slot) = (*self.counts.q(), *self.slot.q());
        let [live_miss, other_miss] = *self.missed.q();
        *self.missed.d() = [inputs.live_miss, inputs.other_miss].map(|miss| miss && inputs.observing);
        let shifted = |bits: u2, one: bool| if one { bits << 1 | u2::new(1) } else { bits };
        if inputs.next {
            let idle =
                if inputs.useful { u2::new(0) } else { slot.idle.wrapping_add(u2::new(inputs.idle.into())) };
            *self.counts.d() = Counts::default();
            *self.slot.d() = Slot { idle, periods: slot.periods.wrapping_add(u6::new(1)), ..slot };
        } else if inputs.observing && self.is_full(inputs.length) {
            self.counts.d().ended = true;
        } else if inputs.observing {
            let d = self.counts.d();
            inputs
                .verdict
                .misses
                .iter_ones()
                .for_each(|shape| d.misses[shape] = FULL.min(q.misses[shape] + 1));
            d.blocks = [0, 1].map(|kind| q.blocks[kind] + u8::from(inputs.blocks[kind]));
            d.live_misses += u8::from(live_miss && inputs.sampled);
            d.ticks += u8::from(live_miss || (other_miss && slot.others.value() == 3));
            d.fills = shifted(q.fills, inputs.verdict.fill);
            d.watched = shifted(q.watched, live_miss);
            self.slot.d().others = slot.others.wrapping_add(u2::new(other_miss.into()));
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (q, slot) = (self.counts.q(), self.slot.q());
        for (number, &shape) in params.shapes.iter().enumerate() {
            let (name, rtl) =
                (format_args!("misses_{}_q", params.shape_name(shape)), format_args!("misses_q[{number}]"));
            probe.part(Role::Register, name, rtl, COUNT, Value::Word(q.misses[number].into()));
        }
        for (kind, name) in ["fetch", "data"].into_iter().enumerate() {
            let (name, rtl) = (format_args!("{name}_blocks_q"), format_args!("blocks_q[{kind}]"));
            probe.part(Role::Register, name, rtl, COUNT, Value::Word(q.blocks[kind].into()));
        }
        probe.reg("live_misses_q", COUNT, q.live_misses);
        probe.reg("ticks_q", COUNT, q.ticks);
        probe.reg("fills_q", Width(2), q.fills.value());
        probe.reg("watched_q", Width(2), q.watched.value());
        probe.reg("live_miss_q", Width::BIT, self.missed.q()[0]);
        probe.reg("other_miss_q", Width::BIT, self.missed.q()[1]);
        probe.reg("ended_q", Width::BIT, q.ended);
        probe.reg("others_q", Width(2), slot.others.value());
        probe.reg("idle_q", Width(2), slot.idle.value());
        probe.reg("periods_q", Width(6), slot.periods.value());
        probe.adders(params.shapes.len() + 6, COUNT);
        probe.comparators(2, COUNT);
    }
}
