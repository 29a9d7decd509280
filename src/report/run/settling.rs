//! How soon the choice settles, in words.

use crate::report::units::{self, count, counted, percent, real};
use crate::run::{Checkpoint, RunResult, Settling};

/// `1%`
pub fn tolerance(settling: &Settling) -> String {
    units::given_percent(settling.within)
}

/// A clause about the tuner, perhaps a caution, and a clause about the intrusive search.
pub fn clauses(result: &RunResult, settling: &Settling) -> Vec<String> {
    let tolerance = tolerance(settling);
    let Some(settled) = &result.settled_after else {
        let why = match settling.checkpoints.last().and_then(|last| last.excess) {
            Some(excess) if result.exact => {
                format!(
                    "is {} above it, since the selector rounds its weights; raise --within",
                    percent(excess)
                )
            }
            Some(excess) => format!("is {} above it, since the counts are not exact", percent(excess)),
            None => "is missing or breaks the limits".into(),
        };
        return vec![format!(
            "never within {tolerance} of the best: even after the whole trace the choice {why}"
        )];
    };
    let mut clauses = vec![format!(
        "after {} ({}, {}) the choice stays within {tolerance} of the best",
        counted(settled.references, "reference"),
        counted(settled.cycles, "cycle"),
        units::time(settled.ns)
    )];
    clauses.extend(caution(settling));
    clauses.push(match settling.intrusive_after.as_ref().zip(settling.intrusive_ratio) {
        Some((search, ratio)) => format!(
            "an intrusive search, by trial and error, first comes as close after {}, {}",
            length(&search.end),
            match ratio {
                ..0.95 => format!("in {} of that time", percent(ratio)),
                ..1.05 => "in about the same time".into(),
                _ => format!("{} times as long", real(ratio, 1)),
            }
        ),
        None => "an intrusive search, by trial and error, never comes as close within this trace".into(),
    });
    clauses
}

/// `2,000 references (4.10 us)`
fn length(checkpoint: &Checkpoint) -> String {
    format!("{} ({})", counted(checkpoint.references, "reference"), units::time(checkpoint.ns))
}

/// Why the trace may be too short to tell.
fn caution(settling: &Settling) -> Option<String> {
    let late = settling.observed_share.filter(|_| settling.late).map(|share| {
        let when = if share < 0.75 { "late" } else { "only near the end" };
        format!("that is {when}, at {}% of the trace", real(100.0 * share, 0))
    });
    let growing = settling.growing.then(|| {
        let parts = settling.shorter_traces.iter();
        let parts = parts.map(|part| {
            format!("{} at {}", units::time(part.settled_after.ns), counted(part.references, "reference"))
        });
        format!("the time still grows with the trace's length ({})", parts.collect::<Vec<_>>().join(", "))
    });
    let reasons: Vec<String> = late.into_iter().chain(growing).collect();
    (!reasons.is_empty()).then(|| format!("{}: try a longer trace", reasons.join(", and ")))
}

/// The spread over the starting points, and the `WINDOW` that covers it.
pub fn window(settling: &Settling) -> Vec<String> {
    let starts = &settling.starts;
    let program = settling.window.map(|window| format!("program WINDOW = {}", count(window)));
    if starts.len() == 1 {
        return Vec::from_iter(
            program.map(|program| format!("{program} for this start; --starts 8 tries others")),
        );
    }
    let time = |settled: &Option<Checkpoint>| settled.as_ref().map_or("never".into(), length);
    let mut clauses = vec![format!(
        "over {} starts the median is {}, and the worst is {}",
        starts.len(),
        time(&settling.median),
        time(&settling.worst)
    )];
    clauses.push(match program {
        Some(program) => format!("{program}, which gives a good choice from each of them"),
        None => "no WINDOW gives a good choice from each of them; try a wider --within".into(),
    });
    let unsure = starts.iter().filter(|start| start.late || start.growing).count();
    clauses.extend((unsure > 0).then(|| {
        format!("from {unsure} of them the time is late or still growing, so a longer trace may need a longer window")
    }));
    clauses
}
