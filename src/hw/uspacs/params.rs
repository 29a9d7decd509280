//! The sizes of one hierarchy unit.

use std::ops::Range;

use crate::hw::cells::Width;
use crate::hw::layers::Layer;
use crate::hw::spce::StackParams;
use crate::space::{Geometry, LineGroup};

pub const MAX_L2_LANES: usize = u64::BITS as usize;
/// The pairs in one word of a plane, and the words of an entry before its planes.
pub const SLICE_PAIRS: usize = u64::BITS as usize;
pub const PLANES: usize = 4;

#[derive(Clone, Debug)]
pub struct HierarchyParams {
    /// The line sizes that it serves, smallest first.
    pub groups: Vec<LineGroup>,
    /// The bits by which the first of them is longer than the tap's lines.
    pub shift: u32,
    /// The beats that can wait in each side's line multiplexer, if the unit has those.
    pub beat_queue: Option<usize>,
    /// The low bits of a line address that pick its stack on both sides, and its bucket too unless they are sampled.
    /// With several line sizes they begin, from the top, with a one for each bit of the size's shift and then a zero.
    pub size_index: Width,
    pub instr: StackParams,
    pub data: StackParams,
    /// For each side, the L1 caches for whose pairs there is L2 state.
    pub kept: [Vec<usize>; 2],
    /// For each side and L1 cache, the place in `kept` of the cache whose L2 counts it takes.
    pub borrowed: [Vec<usize>; 2],
    /// The second level sees only lines that are zero in this many bits, from `sample_position` up.
    pub sample: Width,
    /// In an address of the first line size.
    pub sample_position: u32,
    pub queue_depth: usize,
    pub l2: L2Params,
}

impl HierarchyParams {
    pub fn l1(&self, side: usize) -> &StackParams {
        [&self.instr, &self.data][side]
    }

    pub fn hierarchies(&self) -> usize {
        self.groups.len() * self.instr.caches.len() * self.data.caches.len() * self.l2.caches.len()
    }

    /// Some hierarchies take their L2 counts from another pair of L1s.
    pub fn borrows(&self) -> bool {
        self.l2.pairs() < self.instr.caches.len() * self.data.caches.len()
    }

    /// It is built to give estimates.
    pub fn estimates(&self) -> bool {
        self.borrows() || self.sample.0 > 0 || self.beat_queue.is_some()
    }

    /// The bits by which a line size is longer than the unit's first.
    #[inline]
    pub fn size_shift(&self, size: usize) -> u32 {
        self.groups[size].line().ilog2() - self.groups[0].line().ilog2()
    }

    /// The line size of a line whose `size_index` is this wide.
    #[inline]
    pub fn size_of(&self, line: u64, index: Width) -> usize {
        let ones = line.unbounded_shl(u64::BITS - index.0).leading_ones();
        (1..self.groups.len()).take_while(|&size| self.size_shift(size) <= ones).count()
    }

    /// Queue places kept free for the beats that the L1 pipelines hold, since those cannot stall.
    pub fn queue_reserve(&self) -> usize {
        let scanned = [self.instr.rows > 1, self.data.rows > 1];
        // Line multiplexers issue on both sides at once, and scans that begin together need not end together.
        let apart = usize::from(self.beat_queue.is_some() && scanned.contains(&true));
        apart + if scanned == [true; 2] { 1 } else { self.instr.latency() }
    }

    /// After holding up the tap, the queue can run empty before the next miss has come through L1 analysis.
    #[inline]
    pub fn has_shallow_queue(&self) -> bool {
        self.queue_depth < 2 * self.queue_reserve() + 2
    }

    /// The depth of the second level's deepest SRAM.
    pub fn clear_rows(&self) -> usize {
        self.l2.sram_depth().max(1 << self.l2.set_index().0)
    }
}

#[derive(Clone, Debug)]
pub struct L2Params {
    pub caches: Vec<Geometry>,
    pub layers: Vec<Layer>,
    /// The same layers, as entries and labels hold them.
    pub fields: Vec<LayerFields>,
    /// How many L1I and L1D caches are kept. Pair `i * l1d + d` has L1I `i` and L1D `d`.
    pub l1_caches: [usize; 2],
    pub line: Width,
    /// The low bits of a line address pick its bucket: its set in the L2 with the fewest sets.
    pub bucket: Width,
    pub lanes: usize,
    pub rows: usize,
    /// The depth that `auto` gives.
    pub estimated_depth: usize,
    /// No layer's stamps are wider than this, or than its ways need.
    pub stamp: Width,
    pub sram_latency: usize,
    pub counter: Width,
}

#[derive(Clone, Debug)]
pub struct LayerFields {
    /// The set count of its caches.
    pub name: u32,
    /// The bits of a set's number, which are fewer if the engine samples.
    pub set: Width,
    pub ways: usize,
    /// Its planes among those of a slice of an entry.
    pub stamp: Range<usize>,
    /// Its planes among the labels of all layers: `ways` for each slice.
    pub labels: Range<usize>,
}

impl L2Params {
    /// Fills in `fields` from the rest.
    pub fn lay_out(mut self) -> Self {
        for layer in &self.layers {
            let (stamp, labels) = self.fields.last().map_or((0, 0), |last| (last.stamp.end, last.labels.end));
            self.fields.push(LayerFields {
                name: self.caches[layer.caches.start].sets,
                set: Width(self.bucket.0 + layer.subset.0),
                ways: layer.ways,
                stamp: stamp..stamp + self.stamp_width(layer).0 as usize,
                labels: labels..labels + layer.ways * self.slices(),
            });
        }
        self
    }

    pub fn depth(&self) -> usize {
        self.lanes * self.rows
    }

    pub fn sram_depth(&self) -> usize {
        self.rows << self.bucket.0
    }

    #[inline]
    pub fn sram_address(&self, line: u64, row: usize) -> usize {
        row << self.bucket.0 | self.bucket.wrap(line) as usize
    }

    /// The index bits of the layer with the most sets.
    #[inline]
    pub fn set_index(&self) -> Width {
        self.fields[self.fields.len() - 1].set
    }

    pub fn row(&self) -> Width {
        Width::indexing(self.rows)
    }

    /// The width of a register that only buckets of several rows need.
    pub fn if_scanned(&self, width: Width) -> Width {
        if self.rows > 1 { width } else { Width(0) }
    }

    pub fn extent(&self) -> Width {
        Width::holding(self.depth())
    }

    #[inline]
    pub fn pairs(&self) -> usize {
        self.l1_caches[0] * self.l1_caches[1]
    }

    #[inline]
    pub fn slices(&self) -> usize {
        self.pairs().div_ceil(SLICE_PAIRS)
    }

    #[inline]
    pub fn slice_width(&self, slice: usize) -> Width {
        Width(SLICE_PAIRS.min(self.pairs() - slice * SLICE_PAIRS) as u32)
    }

    pub fn plane_bits(&self, planes: usize) -> Width {
        Width((planes * self.pairs()) as u32)
    }

    /// One bit for each kept L1 cache of either side.
    pub fn l1_mask(&self) -> Width {
        Width(self.l1_caches[0].max(self.l1_caches[1]) as u32)
    }

    pub fn tag(&self) -> Width {
        Width(self.line.0 - self.bucket.0)
    }

    pub fn stamp_width(&self, layer: &Layer) -> Width {
        self.stamp.min(Width::holding(layer.ways))
    }

    #[inline]
    pub fn stamp_planes(&self) -> usize {
        self.fields[self.fields.len() - 1].stamp.end
    }

    #[inline]
    pub fn planes(&self) -> usize {
        self.stamp_planes() + self.caches.len()
    }

    /// The ways of all layers together, each of which has a blank label.
    pub fn places(&self) -> usize {
        self.layers.iter().map(|layer| layer.ways).sum()
    }

    pub fn entry(&self) -> Width {
        Width(self.tag().0 + 1 + self.l1_mask().0 + self.plane_bits(self.planes()).0)
    }

    /// The model's words for one entry.
    #[inline]
    pub fn entry_words(&self) -> usize {
        PLANES + self.slices() * self.planes()
    }

    /// What the model allocates for the contents of the second level's SRAMs.
    pub fn model_bytes(&self) -> usize {
        let labels: usize = self.fields.iter().map(|layer| layer.labels.len() << layer.set.0).sum();
        (self.sram_depth() * self.lanes * (self.entry_words() + 1) + labels) * size_of::<u64>()
    }
}
