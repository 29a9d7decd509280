//! What each variant of the tuner cost and did.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::grid::{Point, Varied};
use crate::area::Inventory;
use crate::area::hardware_cost::HardwareCost;
use crate::energy::{Criteria, Evaluation};
use crate::hw::Buffer;
use crate::sim::{Cause, HwConfig, Outcome, StallCause, StallCharge};
use crate::space::{Side, Space};

/// What a tuner takes on a chip.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TunerSize {
    /// Its storage, logic and area.
    #[serde(flatten)]
    pub cost: HardwareCost,
    /// The number of comparators.
    pub comparators: u64,
    /// The number of adders, counters included.
    pub adders: u64,
}

impl TunerSize {
    pub(super) fn of(inventory: &Inventory) -> Self {
        let cost = HardwareCost::of(inventory);
        Self { cost, comparators: inventory.comparators.count, adders: inventory.adders.count }
    }
}

/// One variant on one trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TraceRun {
    /// The name of the trace.
    pub trace: String,
    /// Tuner cycles from the first reference until the counters stand.
    pub cycles: u64,
    /// `cycles` for each reference.
    pub cycles_per_reference: f64,
    /// The processor cycles for which the tuner held the processor.
    pub stall_cycles: u64,
    /// The references that the tuner did not see whole.
    pub dropped: u64,
    /// The most entries that the tap ever held.
    pub peak_tap: u32,
    /// The errors in misses, summed over the space, as a fraction of the true sum.
    pub miss_error: f64,
    /// How far the choice is above the best on the true counts, both sides together, as a fraction. `None` if a side
    /// has no choice that truly meets the limits.
    pub choice_excess: Option<f64>,
    /// Whether the counts are the true ones.
    pub exact: bool,
    /// The length of the run in processor cycles with no tuner attached.
    pub processor_cycles: u64,
    /// The references in the trace.
    pub references: u64,
    #[serde(skip)]
    pub(super) size: TunerSize,
    #[serde(skip)]
    pub(super) tap_depth: u32,
    #[serde(skip)]
    pub(super) address_bits_needed: u32,
    #[serde(skip)]
    pub(super) inexact: Vec<Cause>,
    /// Those of `inexact` that the design does not expect.
    #[serde(skip)]
    pub(super) faults: Vec<Cause>,
    #[serde(skip)]
    pub(super) stalls: Vec<StallCharge>,
}

impl TraceRun {
    pub(super) fn new(trace: &str, outcome: &Outcome, space: &Space, criteria: &Criteria) -> Self {
        let references = outcome.activity.references(Side::Unified);
        let true_evaluation = outcome.evaluate_on_true_counts(space, criteria);
        Self {
            trace: trace.into(),
            cycles: outcome.cycles(),
            cycles_per_reference: outcome.cycles() as f64 / references.max(1) as f64,
            stall_cycles: outcome.stall_cycles,
            dropped: outcome.dropped,
            peak_tap: outcome.peak(Buffer::Tap) as u32,
            miss_error: outcome.check.as_ref().map_or(0.0, |check| check.miss_error),
            choice_excess: true_evaluation.as_ref().and_then(Evaluation::choice_excess),
            exact: outcome.is_exact(),
            processor_cycles: outcome.processor_cycles,
            references,
            size: TunerSize::of(&outcome.inventory),
            tap_depth: outcome.params.tap.depth as u32,
            address_bits_needed: outcome.address_bits_needed,
            inexact: outcome.inexact.iter().map(|one| one.cause).collect(),
            faults: outcome.faults().map(|one| one.cause).collect(),
            stalls: outcome.stalls.clone(),
        }
    }

    /// Stalled cycles or dropped references; a tap does one or the other.
    pub(crate) fn lost(&self) -> u64 {
        self.stall_cycles + self.dropped
    }
}

/// The part of a variant's stalls or drops that one cause accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StallShare {
    /// The resource that held up the tap.
    pub cause: StallCause,
    /// As a fraction of all the stalls or drops.
    pub share: f64,
}

/// One combination of the varied parameters, with its figures over all the traces.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Variant {
    /// What sets it apart from the other variants.
    #[serde(flatten)]
    pub varied: Varied,
    /// What it takes on a chip.
    #[serde(flatten)]
    pub size: TunerSize,
    /// Tuner cycles, summed.
    pub cycles: u64,
    /// Processor cycles with no tuner attached, summed.
    pub processor_cycles: u64,
    /// The geometric mean.
    pub cycles_per_reference: f64,
    /// The highest on any trace.
    pub worst_cycles_per_reference: f64,
    /// Summed.
    pub stall_cycles: u64,
    /// Summed.
    pub dropped: u64,
    /// `stall_cycles` as a fraction of `processor_cycles`, or `dropped` as a fraction of the references.
    pub loss: f64,
    /// The highest on any trace.
    pub peak_tap: u32,
    /// The mean.
    pub miss_error: f64,
    /// The mean, if there is a choice on every trace.
    pub choice_excess: Option<f64>,
    /// The highest on any trace, if there is a choice on every one.
    pub worst_choice_excess: Option<f64>,
    /// Whether it is exact on every trace.
    pub exact: bool,
    /// Why not, each cause once.
    pub inexact: Vec<Cause>,
    /// Whether it is exact on every trace, with no stall and no drop.
    pub lossless: bool,
    /// Whether no other variant is as good in area, clock ratio, stalls or drops, error in misses and exactness, and
    /// better in one of them.
    pub pareto: bool,
    /// Why it stalled or dropped, the largest share first.
    pub stall_causes: Vec<StallShare>,
    /// All its parameters, as JSON gives them.
    parameters: HwConfig,
    /// The same tuner for [`run`](crate::run()) and [`cost`](crate::cost()).
    #[serde(skip)]
    pub hardware: HwConfig,
    /// One for each trace; never empty.
    pub traces: Vec<TraceRun>,
}

impl Variant {
    pub(super) fn new(point: &Point, runs: Vec<TraceRun>) -> Self {
        let total = |count: fn(&TraceRun) -> u64| runs.iter().map(count).sum::<u64>();
        let mean = |sum: f64| sum / runs.len() as f64;
        let paces = || runs.iter().map(|run| run.cycles_per_reference);
        let excesses: Option<Vec<f64>> = runs.iter().map(|run| run.choice_excess).collect();
        let mut inexact: Vec<Cause> = runs.iter().flat_map(|run| run.inexact.iter().copied()).collect();
        inexact.sort_by_key(|cause| cause.name());
        inexact.dedup();
        let share = |part, whole| total(part) as f64 / total(whole).max(1) as f64;
        Self {
            varied: point.varied.clone(),
            size: runs[0].size,
            cycles: total(|run| run.cycles),
            processor_cycles: total(|run| run.processor_cycles),
            cycles_per_reference: mean(paces().map(f64::ln).sum()).exp(),
            worst_cycles_per_reference: paces().fold(0.0, f64::max),
            stall_cycles: total(|run| run.stall_cycles),
            dropped: total(|run| run.dropped),
            loss: share(|run| run.stall_cycles, |run| run.processor_cycles)
                + share(|run| run.dropped, |run| run.references),
            peak_tap: runs.iter().map(|run| run.peak_tap).fold(0, u32::max),
            miss_error: mean(runs.iter().map(|run| run.miss_error).sum()),
            choice_excess: excesses.as_ref().map(|each| mean(each.iter().sum())),
            worst_choice_excess: excesses.map(|each| each.into_iter().fold(0.0, f64::max)),
            exact: inexact.is_empty(),
            lossless: inexact.is_empty() && total(TraceRun::lost) == 0,
            inexact,
            pareto: false,
            stall_causes: stall_shares(&runs),
            parameters: point.reported.clone(),
            hardware: point.config.clone(),
            traces: runs,
        }
    }

    /// Stalled cycles or dropped references, summed.
    pub(crate) fn lost(&self) -> u64 {
        self.stall_cycles + self.dropped
    }

    /// Whether its counts are not exact for a cause that the design does not expect.
    pub(crate) fn has_fault(&self, cause: Cause) -> bool {
        self.traces.iter().any(|run| run.faults.contains(&cause))
    }

    /// Whether it saw every reference without a stall, and its counts are exact or are estimates by design.
    pub(crate) fn keeps_up(&self) -> bool {
        self.lost() == 0 && self.traces.iter().all(|run| run.faults.is_empty())
    }

    /// What the Pareto front minimises.
    fn drawbacks(&self) -> [f64; 5] {
        let clock_ratio = self.hardware.pace.clock_ratio.into();
        [self.size.cost.area_mm2, clock_ratio, self.lost() as f64, self.miss_error, (!self.exact).into()]
    }
}

fn stall_shares(runs: &[TraceRun]) -> Vec<StallShare> {
    let mut charged: BTreeMap<StallCause, u64> = BTreeMap::new();
    for charge in runs.iter().flat_map(|run| &run.stalls) {
        *charged.entry(charge.cause).or_default() += charge.stall_cycles + charge.dropped;
    }
    let total: u64 = charged.values().sum();
    let mut charged: Vec<_> = charged.into_iter().collect();
    charged.sort_by_key(|&(_, lost)| Reverse(lost));
    charged.into_iter().map(|(cause, lost)| StallShare { cause, share: lost as f64 / total as f64 }).collect()
}

pub fn mark_pareto_front(variants: &mut [Variant]) {
    let points: Vec<_> = variants.iter().map(Variant::drawbacks).collect();
    let beats = |a: &[f64], b: &[f64]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
    for (variant, point) in variants.iter_mut().zip(&points) {
        variant.pareto = !points.iter().any(|other| beats(other, point));
    }
}
