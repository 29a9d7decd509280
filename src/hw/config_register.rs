//! One side's configuration register, and the timer that both sides share. A change is also a request to the cache,
//! and both hold until the cache acknowledges it.

use arbitrary_int::u24;

use super::cells::{Clocked, Reg, Width};
use super::probe::{Probe, Probed};
use super::regmap::{CONFIG_PENDING, CONFIG_VALID, flags};

#[derive(Clone, Copy, Debug, Default, Probed)]
pub struct Config {
    pub index: u16,
    pub valid: bool,
    pub pending: bool,
}

impl Config {
    /// As its register reads.
    pub fn word(self) -> u32 {
        u32::from(self.index) | flags([(CONFIG_VALID, self.valid), (CONFIG_PENDING, self.pending)])
    }
}

#[derive(Clone, Debug, Default, Clocked)]
pub struct ConfigRegister(Reg<Config>);

impl ConfigRegister {
    #[inline]
    pub fn config(&self) -> Config {
        *self.0.q()
    }

    /// After a request is withdrawn, nobody knows which configuration the cache has.
    pub fn step(&mut self, load: Option<u16>, acknowledge: bool, withdraw: bool) {
        let q = self.config();
        debug_assert!(!q.pending || load.is_none(), "a configuration holds until it is acknowledged");
        let changes = load.is_some_and(|index| !q.valid || index != q.index);
        let unanswered = q.pending && !acknowledge;
        *self.0.d() = Config {
            index: load.unwrap_or(q.index),
            valid: load.is_some() || (q.valid && !(unanswered && withdraw)),
            pending: changes || (unanswered && !withdraw),
        };
    }

    pub fn probe(&self, probe: &mut dyn Probe, index: Width) {
        probe.regs(self.0.q(), &[("index", index)]);
    }
}

/// Counts the cycles in a row in which a request is pending.
#[derive(Clone, Debug, Default, Clocked)]
pub struct AckTimer {
    waited: Reg<u24>,
    expired: Reg<bool>,
}

impl AckTimer {
    #[inline]
    pub fn has_expired(&self) -> bool {
        *self.expired.q()
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.waited.q().value() == 0 && !self.has_expired()
    }

    /// True if it expires at this edge.
    pub fn step(&mut self, pending: bool, timeout: u32) -> bool {
        let counting = pending && !self.has_expired();
        let next = self.waited.q().wrapping_add(u24::new(1));
        let expires = counting && next.value() == timeout;
        *self.waited.d() = if counting { next } else { u24::new(0) };
        *self.expired.d() = expires || (pending && self.has_expired());
        expires
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let width = Width(u24::BITS as u32);
        probe.reg("waited_q", width, self.waited.q().value());
        probe.reg("expired_q", Width::BIT, self.has_expired());
        probe.adders(1, width);
        probe.comparators(1, width);
    }
}
