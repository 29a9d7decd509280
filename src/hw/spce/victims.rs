//! For a second level: the register that holds, for each cache, the tag of the line that it evicts.

use arbitrary_int::u11;

use super::params::StackParams;
use crate::hw::cells::{Clocked, WideReg};
use crate::hw::layers::{CacheName, Layer};
use crate::hw::probe::Probe;

#[derive(Clone, Debug, Clocked)]
pub struct Victims {
    tags: WideReg<u64>,
}

impl Victims {
    pub fn new(params: &StackParams) -> Self {
        Self { tags: WideReg::new(if params.victims { params.caches.len() } else { 0 }) }
    }

    pub fn tag(&self, cache: usize) -> u64 {
        self.tags.q()[cache]
    }

    /// A line of the layer is pushed down to have `conflicts` lines above it. The cache of as many ways evicts it.
    #[inline]
    pub fn pushed_down(&mut self, layer: &Layer, conflicts: u11, tag: impl FnOnce() -> u64) {
        let hits = layer.hitting(conflicts);
        if hits < layer.hitting(conflicts - u11::new(1)) {
            self.tags.d()[layer.caches.end - usize::from(hits.value()) - 1] = tag();
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        for (index, (&cache, &tag)) in params.caches.iter().zip(self.tags.q()).enumerate() {
            let name = format_args!("victim_{}_q", CacheName(cache));
            let rtl = format_args!("victims_q[{}+:{}]", index as u32 * params.tag().0, params.tag().0);
            probe.element(name, rtl, params.tag(), tag);
        }
    }
}
