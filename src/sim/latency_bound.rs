//! The longest that a design can take, for any addresses. docs/internals/spce.md derives the terms.

use serde::Serialize;

use crate::hw::selector::Source;
use crate::hw::{HierarchyParams, Params, StackParams};
use crate::space::{LineGroup, Side};

/// The worst case of each part of tuning, in the tuner's cycles. No trace takes longer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LatencyBound {
    /// Emptying the SRAMs before an observation.
    pub clear: u64,
    /// From the cycle in which the tap takes a reference until the counters hold it.
    pub reference: u64,
    /// From the processor's last cycle until every count stands.
    pub drain: u64,
    /// From there to the choice, for any objective.
    pub select: u64,
    /// The references that the tuner takes in one of its cycles without a loss, in the long run, from a processor
    /// that always offers a fetch and a data reference. A reference that crosses a line counts as two.
    pub sustained_references: f64,
}

/// Software stops an observation with an APB write.
const STOP: usize = 2;

/// What a part of an engine does with the beats that the tap issues in one cycle.
#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    /// The cycles until it is ready for the next.
    hold: usize,
    /// The cycles until its counters have changed, and until it has nothing left to do.
    counted: usize,
    drained: usize,
    /// The cycles that it needs in the long run. They are more than `hold` if it drops beats instead of refusing them.
    lossless: usize,
}

impl Pace {
    fn of_stacks(unit: &StackParams) -> Self {
        let (verdict, rows) = (unit.latency(), unit.rows);
        if rows == 1 {
            return Self { hold: 1, counted: verdict + 1, drained: verdict + 1, lossless: 1 };
        }
        // A search down to the last row, and a second pass that shifts them all. The last write-back follows.
        let hold = (verdict + rows - 1) + (verdict + rows - 2);
        Self { hold, counted: verdict + rows, drained: hold + 1, lossless: hold }
    }

    fn of_hierarchies(unit: &HierarchyParams, single_issue: bool) -> Self {
        let l1 = Self::of_stacks(&unit.instr).or(Self::of_stacks(&unit.data));
        // A miss is a lookup, and an eviction for each L1. An operation takes a cycle for each row of its bucket.
        let [instr, data] = unit.l2.l1_caches.map(|caches| (1 + caches) * unit.l2.rows);
        let l2 = if single_issue && unit.beat_queue.is_none() { instr.max(data) } else { instr + data };
        // Only a deep queue behind stacks of one row is sure to keep the second level at work.
        let pass = if l1.hold == 1 && !unit.has_shallow_queue() { l2 } else { l1.hold + l2 };
        let lossless = pass * unit.groups.len();
        let waiting = unit.beat_queue.map_or(0, |beats| beats * lossless);
        // The queue's words, of which the last is the beat's own, and the one that the sequencer has taken.
        let done = waiting + l1.drained + (unit.queue_depth + 1) * l2 + unit.l2.sram_latency + 3;
        Self {
            hold: if unit.beat_queue.is_some() { 1 } else { pass },
            counted: done,
            drained: done,
            lossless,
        }
    }

    /// Parts take a beat together, so the slowest sets the pace.
    fn or(self, other: Self) -> Self {
        Self {
            hold: self.hold.max(other.hold),
            counted: self.counted.max(other.counted),
            drained: self.drained.max(other.drained),
            lossless: self.lossless.max(other.lossless),
        }
    }
}

impl LatencyBound {
    pub(crate) fn of(params: &Params) -> Self {
        let tap = &params.tap;
        let stacks = params.stack_units().into_iter().map(Pace::of_stacks);
        let engine = match params.lines() {
            [] => stacks.fold(Pace::default(), Pace::or),
            units => units
                .iter()
                .map(|unit| Pace::of_hierarchies(unit, tap.single_issue))
                .fold(Pace::default(), Pace::or),
        };
        // The cycles in which the tap issues one of its words, if nothing is ahead of it.
        let issues = 1 + usize::from(tap.single_issue);
        let alone = 1 + (issues - 1) * engine.hold;
        // At worst the word takes the last place, just after an issue. A tap that is never held does not fill.
        let wait = match engine.hold * issues {
            1 => alone,
            word => alone.max(word * tap.depth - 1),
        };
        // A tap with one place takes nothing while it issues.
        let refill = if tap.depth == 1 { alone + 1 } else { 1 };
        Self {
            clear: params.clear_rows() as u64,
            reference: (wait + engine.counted) as u64,
            drain: (wait + engine.drained - 1).max(STOP) as u64,
            select: select(params) as u64,
            sustained_references: 2.0 / refill.max(engine.hold * issues).max(engine.lossless) as f64,
        }
    }
}

fn select(params: &Params) -> usize {
    const EVENT_READ: usize = 2;
    const RESULT_READ: usize = 4;
    let selector = params.selector();
    let digits = (u16::BITS / selector.settings.multiplier_bits) as usize;
    let trial = |side: Side| {
        let (fetches, data) = (usize::from(side != Side::Data), usize::from(side != Side::Instr));
        // A step is decoded, and then reads its counters one by one. Each read overlaps the last multiplication.
        let reads = selector.program.steps().flat_map(|step| {
            let (counters, cycles) = match step.source {
                Source::References => (fetches + 2 * data, EVENT_READ),
                Source::SideReads => (fetches + data, EVENT_READ),
                Source::Instructions => (2, EVENT_READ),
                // The multiplier still holds the count.
                _ if step.repeats => (1, 1),
                Source::Fetches | Source::DataReads | Source::Writes | Source::One => (1, EVENT_READ),
                Source::Result(_) => (1, RESULT_READ),
            };
            (0..counters).map(move |counter| cycles + usize::from(counter == 0))
        });
        let products: usize = reads.skip(1).map(|read| read.max(digits + 1)).sum();
        // The start and the first read, the last product and its comparison, and the product of energy and time.
        let ends = (2 + EVENT_READ) + (digits + 4) + selector.sum().0 as usize;
        products + ends + 2 * usize::from(selector.by_cache())
    };
    let trials: usize = if selector.by_cache() {
        let groups = params.lines().iter().flat_map(|unit| &unit.groups);
        // The first L1I and the first L1D have been scored beside the best L2, and take two cycles each.
        let scored = |group: &LineGroup| group.l1i.len() + group.l1d.len() + 2 * group.l2.len() - 1;
        groups.map(|group| scored(group) * trial(Side::Unified) + 4).sum()
    } else {
        params.engine.sides().map(|side| side.configs * trial(side.side)).sum()
    };
    // Reads wait until the counters' SRAM is zeroed, and for one lap of its scrubber.
    let l1_caches =
        params.lines().iter().flat_map(|unit| &unit.groups).map(|group| group.l1i.len() + group.l1d.len());
    let counters = 2 * params.rows() + l1_caches.sum::<usize>();
    trials + 2 * counters + 4
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{HwConfig, SimOptions, run};
    use crate::trace::{Kind, Reference, Trace};
    use crate::{Criteria, Objective, Space};

    /// Both sides go round these lines of one stack, so that each is at its bottom or beyond when its turn comes.
    fn worst_trace(lines: &[u64], cycles: usize) -> Vec<Reference> {
        let beat = |kind, address| Reference { address, size: 4, kind };
        let lines = lines.iter().cycle().take(cycles);
        lines.flat_map(|&line| [beat(Kind::Fetch, line), beat(Kind::Write, line | 1 << 24)]).collect()
    }

    /// Prints the table of docs/measurements.md with `--nocapture`.
    #[test]
    fn constructed_traces_come_close_to_each_bound() {
        // The eight lines that fill a stack of `spce18`, and enough to fill an L2 bucket and leave every L1.
        let stack = [2, 3, 1, 5, 0, 4, 8, 12].map(|line| line << 11);
        let bucket: Vec<u64> = (0..64).map(|line| line << 12).collect();
        for (space, unified, hardware, lines, closeness) in [
            ("spce18", false, "fast", &stack[..], 1.0),
            ("spce18", true, "fast", &stack, 1.0),
            ("spce18", false, "serial", &stack, 1.0),
            ("uspacs27", false, "fast", &bucket, 0.7),
            ("uspacs27", false, "serial", &bucket, 0.35),
        ] {
            let mut space = Space::load(space).unwrap();
            if unified {
                space = space.unified().unwrap();
            }
            let criteria = Criteria { objective: Objective::EnergyDelay, ..Criteria::default() };
            let options = SimOptions { selection: Some(criteria.selection(&space)), ..SimOptions::default() };
            let config = HwConfig::load(hardware).unwrap();
            let [half, whole] = [200, 400].map(|cycles| {
                let mut trace = Trace::from_references(&worst_trace(lines, cycles));
                run(&space, &config, &options, &mut trace, None).unwrap()
            });
            let (bound, phases) = (LatencyBound::of(&whole.params), whole.phases);
            let sustained = 400.0 / (phases.observe - half.phases.observe) as f64;
            let name = &space.name;
            println!(
                "| `{name}` | `{hardware}` | {} | {}/{} | {}/{} | {}/{} | {sustained:.3}/{:.3} |",
                bound.clear,
                whole.latency.max,
                bound.reference,
                phases.drain,
                bound.drain,
                phases.select,
                bound.select,
                bound.sustained_references
            );
            assert_eq!(phases.clear, bound.clear);
            for (share, least) in [
                (whole.latency.max as f64 / bound.reference as f64, closeness),
                (phases.drain as f64 / bound.drain as f64, closeness),
                (bound.sustained_references / sustained, closeness),
                (phases.select as f64 / bound.select as f64, 0.85),
            ] {
                assert!((least..=1.0).contains(&share), "{name} with {hardware} reaches {share} of a bound");
            }
        }
    }
}
