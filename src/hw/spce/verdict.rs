//! Stage 4: the register that holds what evaluation found, and its meaning for each cache.
//!
//! A cache misses if its layer has as many conflicts as the cache has ways. Each time that a line becomes dirty in a
//! cache there will be exactly one write-back, at the line's eviction or at the end.

use arbitrary_int::{u7, u11};
use bitvec::prelude::{BitArray, Lsb0};

use super::dirty::Dirty;
use super::params::{MAX_LAYERS, StackParams};
use super::request::Request;
use crate::hw::beats::Arrival;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::{Probe, Probed};

/// The conflicts in each layer, counted up to its ways: the lines of the same set that were used more recently.
pub type Frame = [u11; MAX_LAYERS];

#[derive(Clone, Copy, Debug, Default, Probed)]
#[probed(skip(dirty, arrival))]
pub struct Verdict {
    /// The stack holds the line.
    pub found: bool,
    pub write: bool,
    /// A line that some cache holds was pushed out of the stack.
    pub overflow: bool,
    /// The line's dirty levels before this beat, in the caches that hit.
    pub dirty: Dirty,
    pub line: u64,
    pub arrival: Arrival,
}

impl Verdict {
    /// The verdict on a line that is not found, in a stack with room for it.
    #[inline]
    pub fn cold(request: &Request) -> Self {
        Self { write: request.write, line: request.line, arrival: request.arrival, ..Self::default() }
    }
}

/// A verdict decoded to one bit for each cache.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub misses: u64,
    /// The misses that found their set full.
    pub evicts: u64,
    pub dirtied: u64,
}

#[derive(Clone, Debug, Default, Clocked)]
#[clocked(skip(busy))]
pub struct VerdictRegister {
    valid: Reg<bool>,
    pub verdict: DataReg<Verdict>,
    /// A scan also loads it after each row.
    pub frame: DataReg<Frame>,
    busy: u64,
}

impl VerdictRegister {
    #[inline]
    pub fn is_valid(&self) -> bool {
        *self.valid.q()
    }

    /// `valid` says that evaluation loads a verdict in this cycle.
    #[inline(always)]
    pub fn step(&mut self, valid: bool) {
        self.busy += u64::from(self.is_valid());
        *self.valid.d() = valid;
    }

    #[inline(always)]
    pub fn effects(&self, params: &StackParams) -> Option<Effects> {
        let (verdict, frame) = (self.verdict.q(), self.frame.q());
        // The commonest case: the layer with the fewest sets has no conflict, so none has.
        let reads_youngest = verdict.found & (frame[0].value() == 0) & !verdict.write;
        self.is_valid().then(|| if reads_youngest { Effects::default() } else { self.decode(params) })
    }

    fn decode(&self, params: &StackParams) -> Effects {
        let (verdict, frame) = (self.verdict.q(), self.frame.q());
        let [mut evicts, mut dirtied] = [BitArray::<u64, Lsb0>::ZERO; 2];
        for ((layer, &conflicts), &level) in params.layers.iter().zip(frame).zip(&verdict.dirty.0) {
            // Each holds for the narrowest caches of the layer.
            let all_but = |widest: u7| layer.caches.start..layer.caches.end - usize::from(widest.value());
            all_but(layer.hitting(conflicts)).for_each(|cache| evicts.set(cache, true));
            if verdict.write {
                all_but(level).for_each(|cache| dirtied.set(cache, true));
            }
        }
        let [evicts, dirtied] = [evicts, dirtied].map(BitArray::into_inner);
        // A sample that has not yet filled the set cannot tell whether the real cache held the line.
        let only_known = verdict.found || params.group.0 > 0;
        let misses = if only_known { evicts } else { Width(params.caches.len() as u32).mask() };
        Effects { misses, evicts, dirtied }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        let verdict = self.verdict.q();
        probe.reg("valid_q", Width::BIT, self.is_valid());
        let line = if params.victims { params.line } else { Width(0) };
        probe.members("verdict_q", verdict, &[("write", params.if_written(Width::BIT)), ("line", line)]);
        probe.member("verdict_q", "dirty", params.dirty(), verdict.dirty.pack(params));
        for (index, (layer, conflicts)) in params.layers.iter().zip(self.frame.q()).enumerate() {
            let name = format_args!("frame_{}sets_q", params.caches[layer.caches.start].sets);
            probe.element(name, format_args!("g_layer[{index}].frame_q"), layer.count(), *conflicts);
            probe.comparators(layer.caches.len(), layer.count());
        }
        probe.stage("table", self.busy, 0);
    }
}
