//! The sentences that the text and the page of a run share.

use crate::energy::Row;
use crate::report::results;
use crate::report::units::{count, counted, percent};
use crate::run::{LiveCache, RunResult};
use crate::sim::Cause;
use crate::space::Side;

pub fn tuner(result: &RunResult) -> String {
    format!(
        "{} for {} ({}), hardware {}",
        result.hardware.algorithm,
        result.space,
        configurations(result),
        result.hardware.parameters.label()
    )
}

/// `18 configurations`, or `6 and 10 configurations` if the sides differ.
pub fn configurations(result: &RunResult) -> String {
    let space = &result.options.space;
    match space
        .tuned_sides()
        .iter()
        .map(|&side| space.configurations_of(side).len() as u64)
        .collect::<Vec<_>>()[..]
    {
        [instr, data] if instr != data => format!("{instr} and {data} configurations"),
        ref counts => counted(counts[0], "configuration"),
    }
}

pub fn processor(result: &RunResult) -> String {
    let hardware = &result.hardware;
    let describe = |live: &LiveCache| match live.side {
        Side::Unified => live.configuration.to_string(),
        side => format!("{side}: {}", live.configuration),
    };
    match hardware.live.as_deref() {
        Some(live) => format!(
            "waits for its misses in {} of its cycles, with the live cache {}",
            percent(hardware.miss_share),
            match live {
                [instr, data] if instr.configuration == data.configuration => {
                    format!("{} on each side", instr.configuration)
                }
                _ => live.iter().map(describe).collect::<Vec<_>>().join("; "),
            }
        ),
        None if result.trace.timed => "follows the trace's own timing".into(),
        None => "never waits for a miss, which is the worst case for the tuner (--live makes it wait)".into(),
    }
}

/// What the tuner did to the processor.
pub fn pace(result: &RunResult) -> String {
    let hardware = &result.hardware;
    if hardware.dropped > 0 {
        let share = percent(hardware.dropped_share);
        format!("the tuner dropped {} ({share} of the trace)", counted(hardware.dropped, "reference"))
    } else if hardware.stall_cycles > 0 {
        format!(
            "the tuner held the processor for {}, so that it ran {} longer",
            counted(hardware.stall_cycles, "cycle"),
            percent(hardware.slowdown())
        )
    } else if let Some(shared) =
        result.inexact.iter().find(|one| one.cause == Cause::SharedUnit && one.count > 0)
    {
        format!(
            "the tuner never held the processor, but its shared unit had no room for {}",
            counted(shared.count, "beat")
        )
    } else {
        "the tuner saw every reference, and never held the processor".into()
    }
}

/// The main cause of the stalls or drops and its cure, as two clauses.
pub fn main_stall(result: &RunResult) -> Option<[String; 2]> {
    let hardware = &result.hardware;
    let main = hardware.stall_causes.first()?;
    let share = hardware.share_of_losses(main);
    let cause = match hardware.stall_causes.len() {
        1 => "cause".to_owned(),
        _ => format!("main cause ({:.0}%)", (100.0 * share).floor()),
    };
    let (first, rest) = main.explanation.trim_end_matches('.').split_once(' ')?;
    // A name such as `L1` keeps its capital.
    let first = if first.contains(char::is_numeric) { first.to_owned() } else { first.to_lowercase() };
    Some([format!("{cause}: {first} {rest}"), format!("cure: {}", main.cure_flags())])
}

/// What the cross-check found.
pub fn accuracy(result: &RunResult) -> String {
    match &result.check {
        None if result.exact => "the tuner reports no loss, but its counts were not cross-checked".into(),
        None => "the counts may be wrong; leave out --no-check to measure by how much".into(),
        Some(check) if check.mismatches > 0 && check.miss_error == 0.0 => {
            format!(
                "the misses are right on this trace, and {} of the other counters are not",
                count(check.mismatches as u64)
            )
        }
        Some(check) if check.mismatches > 0 => format!(
            "the misses differ from {} by {} over all configurations, and by {} in the worst",
            if has_other_caches(result) { "the real caches'" } else { "the true ones" },
            percent(check.miss_error),
            percent(check.worst_miss_error)
        ),
        Some(check) if result.exact => {
            format!("all {} counters equal the software engine's", count(check.compared as u64))
        }
        Some(_) => "the counts are right on this trace, but the tuner cannot guarantee it".into(),
    }
}

fn has(result: &RunResult, cause: Cause) -> bool {
    result.inexact.iter().any(|one| one.cause == cause)
}

/// Whether the caches are of a kind that no tuner counts as it is.
fn has_other_caches(result: &RunResult) -> bool {
    has(result, Cause::Policy) || has(result, Cause::L2Port)
}

/// Why the counts are estimates even when nothing has gone wrong.
pub fn by_design(result: &RunResult) -> Vec<String> {
    let of_caches = result.inexact.iter().filter(|one| matches!(one.cause, Cause::Policy | Cause::L2Port));
    let mut reasons: Vec<String> = of_caches.map(|one| one.message.clone()).collect();
    let means = [
        (Cause::Hashed, "hashes its tags"),
        (Cause::StackOverflow, "keeps short stacks"),
        (Cause::Sampled, "watches a sample of the sets"),
        (Cause::Borrowed, "borrows most L2 counts from other pairs of L1s"),
        (Cause::L2Sampled, "watches a sample of the L2's sets"),
        (Cause::SharedUnit, "shares one unit between line sizes"),
    ];
    let is_expected = |cause| has(result, cause) && result.outcome.faults().all(|fault| fault.cause != cause);
    let means: Vec<&str> =
        means.into_iter().filter(|&(cause, _)| is_expected(cause)).map(|(_, how)| how).collect();
    if let Some((last, others)) = means.split_last() {
        let and = if others.is_empty() { "" } else { " and " };
        reasons
            .push(format!("to be smaller than the preset fast, this tuner {}{and}{last}", others.join(", ")));
    }
    reasons
}

/// What the reader of the tuner's own counts must keep in mind.
pub fn caveat(result: &RunResult) -> Option<&'static str> {
    let by_cause = [
        (Cause::Sampled, "Estimates from a sample of the sets"),
        (Cause::Borrowed, "Estimates from borrowed L2 counts"),
        (Cause::Policy, "Estimates from counting these caches as LRU"),
        (Cause::Hashed, "Estimates from hashed tags"),
        (Cause::L2Port, "Estimates from the L2's port, behind the live L1 caches"),
    ];
    let estimates = by_cause.into_iter().find(|&(cause, _)| has(result, cause)).map(|(_, caveat)| caveat);
    estimates.or((!result.exact).then_some("The tuner's own counts, which are not exact"))
}

/// The selector's choice for a side, on the true counts if there are any, and how it compares with the best.
pub fn judged_choice(result: &RunResult, side: usize) -> Option<(&Row, String)> {
    let (ranking, counts) = match &result.true_evaluation {
        _ if result.exact => (&result.evaluation.sides[side], ""),
        Some(truth) if has_other_caches(result) => (&truth.sides[side], " on the real caches"),
        Some(truth) => (&truth.sides[side], " on the true counts"),
        None => (&result.evaluation.sides[side], " on the tuner's counts"),
    };
    let row = ranking.chosen()?;
    let among = match ranking.unscored() {
        0 => String::new(),
        unscored => format!(" of the {} with figures", count((ranking.rows.len() - unscored) as u64)),
    };
    let best = format!("the best {}{among}{}", result.objective, results::limits(&result.options.criteria));
    let quality = match ranking.excess(row) {
        _ if !row.within_limits => "over the limits".to_owned(),
        Some(0.0) => best,
        Some(excess) => format!("{} above {best}", percent(excess)),
        None => format!("not {best}"),
    };
    Some((row, format!("{quality}{counts}")))
}
