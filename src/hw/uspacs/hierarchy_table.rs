//! The counters of every hierarchy, in one counter RAM. All of them can count in the same cycle.
//!
//! Each line size has a block of it: the misses of each L1I, those of each L1D, a plane of misses for each L2
//! cache, and a plane of write-backs for each. A read of a hierarchy's L2 counts gives those of the pair that it
//! borrows from, scaled up to all sets.

use super::catalogue::{Catalogue, L1D, L1I, L2};
use super::entry::Plane;
use super::params::{HierarchyParams, SLICE_PAIRS};
use crate::hw::cells::{Clocked, CounterRam, DataReg, Width};
use crate::hw::layers::CacheName;
use crate::hw::probe::Probe;
use crate::hw::regmap::Column;

/// The counter RAM's path from the gated domain.
const RTL_PATH: &str = "g_uspacs.u_uspacs.u_table.u_counters";

/// Where one line size's counters begin.
#[derive(Clone, Copy, Debug)]
struct Block {
    l1: [usize; 2],
    misses: usize,
    writebacks: usize,
}

/// Where a cache's counters are.
#[derive(Clone, Copy, Debug)]
pub struct CacheCounters {
    /// An L1's counter, or the first of an L2's plane of misses.
    pub misses: usize,
    /// What an L1 adds to the place of a pair in a plane, or the first of an L2's plane of write-backs.
    pub second: usize,
}

#[derive(Clone, Debug)]
pub struct TableLayout {
    blocks: Vec<Block>,
    /// By cache row.
    pub caches: Vec<CacheCounters>,
    pub counters: usize,
}

impl TableLayout {
    pub fn new(units: &[HierarchyParams]) -> Self {
        let mut layout = Self { blocks: Vec::new(), caches: Vec::new(), counters: 0 };
        for unit in units.iter().flat_map(|unit| unit.groups.iter().map(move |_| unit)) {
            let (pairs, l2s) = (unit.l2.pairs(), unit.l2.caches.len());
            let l1 = [layout.counters, layout.counters + unit.instr.caches.len()];
            let misses = l1[L1D] + unit.data.caches.len();
            let writebacks = misses + l2s * pairs;
            for (side, stride) in [(L1I, unit.l2.l1_caches[L1D]), (L1D, 1)] {
                let own = |(cache, kept)| CacheCounters { misses: l1[side] + cache, second: kept * stride };
                layout.caches.extend(unit.borrowed[side].iter().enumerate().map(own));
            }
            let own =
                |cache| CacheCounters { misses: misses + cache * pairs, second: writebacks + cache * pairs };
            layout.caches.extend((0..l2s).map(own));
            layout.blocks.push(Block { l1, misses, writebacks });
            layout.counters = writebacks + l2s * pairs;
        }
        layout
    }
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(catalogue, layout, width, sample))]
pub struct HierarchyTable {
    pub counters: CounterRam,
    /// The last read was of an L2's counter.
    scaled: DataReg<bool>,
    catalogue: Catalogue,
    layout: TableLayout,
    width: Width,
    sample: Width,
}

fn is_l2(column: Column) -> bool {
    matches!(column, Column::Misses | Column::Writebacks)
}

impl HierarchyTable {
    pub fn new(units: &[HierarchyParams]) -> Self {
        let (layout, width) = (TableLayout::new(units), units[0].l2.counter);
        Self {
            counters: CounterRam::new(layout.counters, width),
            scaled: DataReg::default(),
            catalogue: Catalogue::new(units.iter().flat_map(|unit| &unit.groups)),
            layout,
            width,
            sample: units[0].sample,
        }
    }

    /// The place of a counter in the RAM, if it exists.
    pub fn index(&self, hierarchy: usize, column: Column) -> Option<usize> {
        let caches =
            self.catalogue.rows_of(self.catalogue.locate(hierarchy)?).map(|row| self.layout.caches[row]);
        let pair = caches[L1I].second + caches[L1D].second;
        Some(match column {
            Column::Misses => caches[L2].misses + pair,
            Column::Writebacks => caches[L2].second + pair,
            Column::L1iMisses => caches[L1I].misses,
            Column::L1dMisses => caches[L1D].misses,
        })
    }

    pub fn read(&mut self, hierarchy: usize, column: Column) {
        self.counters.read(self.index(hierarchy, column));
        *self.scaled.d() = is_l2(column);
    }

    fn scale(&self, count: u64, scaled: bool) -> u64 {
        count.saturating_mul(if scaled { 1 << self.sample.0 } else { 1 }).min(self.width.mask())
    }

    #[inline]
    pub fn count_read(&self) -> Option<u64> {
        self.counters.count_read().map(|count| self.scale(count, *self.scaled.q()))
    }

    pub fn peek(&self, hierarchy: usize, column: Column) -> u64 {
        self.index(hierarchy, column).map_or(0, |index| self.scale(self.counters.peek(index), is_l2(column)))
    }

    #[inline]
    pub fn count_l1(&mut self, line: usize, side: usize, misses: u64) {
        self.counters.count(self.layout.blocks[line].l1[side], misses);
    }

    /// Counts the planes of misses and of write-backs.
    #[inline]
    pub fn count_l2(&mut self, params: &HierarchyParams, line: usize, planes: [&[Plane]; 2]) {
        let Block { misses, writebacks, .. } = self.layout.blocks[line];
        for (first, planes) in [misses, writebacks].into_iter().zip(planes) {
            for (slice, planes) in planes.chunks_exact(params.l2.caches.len()).enumerate() {
                for (cache, &plane) in planes.iter().enumerate().filter(|&(_, &plane)| plane != 0) {
                    self.counters.count(first + cache * params.l2.pairs() + slice * SLICE_PAIRS, plane);
                }
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        probe.module_in("u_table", "counters", |probe| self.counters.probe(probe));
        if self.sample.0 > 0 {
            probe.module("table", |probe| probe.reg("scaled_q", Width::BIT, *self.scaled.q()));
        }
        self.catalogue.probe_locate(probe);
    }

    /// The blocks of a unit whose first line size is `first`, each with what sets its names apart.
    fn blocks_of(&self, params: &HierarchyParams, first: usize) -> impl Iterator<Item = (Block, String)> {
        let suffix = |line| if params.groups.len() > 1 { format!("_{line}b") } else { String::new() };
        self.layout.blocks[first..]
            .iter()
            .zip(&params.groups)
            .map(move |(&block, group)| (block, suffix(group.line())))
    }

    /// Lists one side's L1 counters under the names of their caches.
    pub fn probe_l1(&self, probe: &mut dyn Probe, params: &HierarchyParams, first: usize, side: usize) {
        for (block, line) in self.blocks_of(params, first) {
            for (index, &cache) in (block.l1[side]..).zip(&params.l1(side).caches) {
                let name = format_args!("cache_{}{line}", CacheName(cache));
                self.counters.probe_view(probe, index, name, RTL_PATH);
            }
        }
    }

    pub fn probe_l2(&self, probe: &mut dyn Probe, params: &HierarchyParams, first: usize) {
        let kept = |side: usize| {
            params.kept[side].iter().map(move |&cache| CacheName(params.l1(side).caches[cache]))
        };
        let plane = |probe: &mut dyn Probe, first: usize| {
            let pairs = kept(L1I).flat_map(|l1i| kept(L1D).map(move |l1d| (CacheName(l1i.0), l1d)));
            for (index, (l1i, l1d)) in (first..).zip(pairs) {
                self.counters.probe_view(probe, index, format_args!("l1i_{l1i}_l1d_{l1d}"), RTL_PATH);
            }
        };
        for (block, line) in self.blocks_of(params, first) {
            for (cache, &geometry) in params.l2.caches.iter().enumerate() {
                let name = format_args!("l2_{}{line}", CacheName(geometry));
                probe.scope(name, format_args!("u_{name}"), |probe| {
                    probe.module("misses", |probe| plane(probe, block.misses + cache * params.l2.pairs()));
                    probe.module("writebacks", |probe| {
                        plane(probe, block.writebacks + cache * params.l2.pairs())
                    });
                });
            }
        }
    }
}
