//! What each event costs a cache or a hierarchy, in energy and in cycles.

use super::figures::FigureTable;
use super::{Assumptions, Source, Weights};
use crate::space::{Activity, CacheRow, Geometry, Hierarchy, HierarchyRow, Side};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub assumptions: Assumptions,
    pub(super) table: FigureTable,
}

/// One configuration and what a trace did to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts {
    Cache(CacheRow),
    Hierarchy(HierarchyRow),
}

impl Counts {
    /// A hierarchy serves every reference, as a unified cache does.
    pub fn side(self) -> Side {
        match self {
            Self::Cache(row) => row.side,
            Self::Hierarchy(_) => Side::Unified,
        }
    }

    /// Lines read from memory.
    pub fn misses(self) -> u64 {
        match self {
            Self::Cache(row) => row.misses,
            Self::Hierarchy(row) => row.l2_misses,
        }
    }

    /// Bytes in all its caches.
    pub fn size(self) -> u64 {
        match self {
            Self::Cache(row) => row.cache.size(),
            Self::Hierarchy(row) => total_size(row.hierarchy),
        }
    }
}

pub fn total_size(hierarchy: Hierarchy) -> u64 {
    hierarchy.l1i.size() + hierarchy.l1d.size() + hierarchy.l2.size()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// `None` when the source is [`Source::Missing`].
    pub energy_nj: Option<f64>,
    /// Estimated execution time in processor cycles.
    pub cycles: f64,
    pub source: Source,
}

impl Model {
    /// The cost of a run with this activity and these counts.
    pub fn cost(&self, counts: Counts, activity: Activity) -> Cost {
        let Activity { fetches, reads, writes } = activity;
        let instructions = activity.instructions();
        let ((weights, source), accesses, stalls) = match counts {
            Counts::Cache(row) => {
                let writes = if row.side == Side::Instr { 0 } else { writes };
                let accesses = vec![activity.references(row.side) - writes, writes];
                (self.cache_weights(row.cache), accesses, vec![row.misses, row.writebacks])
            }
            Counts::Hierarchy(row) => {
                let stalls = vec![row.l1i_misses, row.l1d_misses, row.l2_misses, row.writebacks];
                (self.hierarchy_weights(row.hierarchy), vec![fetches, reads, writes], stalls)
            }
        };
        let energy_nj = weighted_sum(&weights.energy_nj, &[&[instructions][..], &accesses, &stalls].concat());
        Cost {
            energy_nj: (source != Source::Missing).then_some(energy_nj),
            cycles: weighted_sum(&weights.cycles, &[&[instructions][..], &stalls].concat()),
            source,
        }
    }

    /// The energy weights are zero when the figures are missing.
    pub(super) fn cache_weights(&self, cache: Geometry) -> (Weights, Source) {
        let assumed = &self.assumptions;
        let (fill, writeback) = (assumed.fill_cycles(cache.line), assumed.writeback_cycles(cache.line));
        let cycles = vec![assumed.base_cpi, fill, writeback];
        let Some(figures) = self.table.figures(cache) else {
            return (Weights { allowed: true, energy_nj: vec![0.0; 5], cycles }, Source::Missing);
        };
        let leakage = assumed.nj_per_cycle(figures.leakage_mw);
        let stalled = leakage + assumed.nj_per_cycle(assumed.stall_mw);
        let memory = assumed.memory_nj(cache.line);
        let energy_nj = vec![
            assumed.base_cpi * leakage,
            figures.read_nj,
            figures.write_nj,
            memory + figures.line_write_nj() + fill * stalled,
            memory + figures.line_read_nj() + writeback * stalled,
        ];
        (Weights { allowed: true, energy_nj, cycles }, figures.source)
    }

    pub(super) fn hierarchy_weights(&self, hierarchy: Hierarchy) -> (Weights, Source) {
        let assumed = &self.assumptions;
        let line = hierarchy.l2.line;
        let (fill, writeback) = (assumed.fill_cycles(line), assumed.writeback_cycles(line));
        let cycles = vec![assumed.base_cpi, assumed.l2_cycles, assumed.l2_cycles, fill, writeback];
        let [Some(l1i), Some(l1d), Some(l2)] =
            [hierarchy.l1i, hierarchy.l1d, hierarchy.l2].map(|cache| self.table.figures(cache))
        else {
            return (Weights { allowed: true, energy_nj: vec![0.0; 8], cycles }, Source::Missing);
        };
        let leakage = assumed.nj_per_cycle(l1i.leakage_mw + l1d.leakage_mw + l2.leakage_mw);
        let stalled = leakage + assumed.nj_per_cycle(assumed.stall_mw);
        let memory = assumed.memory_nj(line);
        // The levels are exclusive, so an L1 miss reads and writes a line at each: the new line and the victim.
        let l2_swap = l2.line_read_nj() + l2.line_write_nj() + assumed.l2_cycles * stalled;
        let energy_nj = vec![
            assumed.base_cpi * leakage,
            l1i.read_nj,
            l1d.read_nj,
            l1d.write_nj,
            l1i.line_read_nj() + l1i.line_write_nj() + l2_swap,
            l1d.line_read_nj() + l1d.line_write_nj() + l2_swap,
            memory + fill * stalled,
            memory + l2.line_read_nj() + writeback * stalled,
        ];
        (Weights { allowed: true, energy_nj, cycles }, l1i.source.max(l1d.source).max(l2.source))
    }
}

fn weighted_sum(weights: &[f64], counts: &[u64]) -> f64 {
    debug_assert_eq!(weights.len(), counts.len());
    weights.iter().zip(counts).map(|(weight, &count)| weight * count as f64).sum()
}
