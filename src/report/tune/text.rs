//! The closed loop as text: the verdict, the comparison, and where the tuner's energy went.

use super::TuneReport;
use crate::report::layout::{Facts, wrapped};
use crate::report::units::{self, count, energy};
use crate::tune::Strategy;

const SCREEN_DECISIONS: usize = 5;

pub fn render(report: &TuneReport, all: bool) -> String {
    let study = &report.study;
    let mut head = Facts::default();
    head.add("trace", units::trace(&report.trace));
    head.add("tuner", report.hardware());
    head.add("schedule", report.schedule());
    head.add_lines(
        "exact",
        [report.exactness()].into_iter().chain(report.causes().iter().flat_map(|cause| wrapped(cause))),
    );
    head.add_lines("verdict", [report.headline(), report.balance()]);
    head.add_lines("break-even", [Strategy::Largest, Strategy::BestFixed].map(|one| report.break_even(one)));
    head.add_lines("caution", report.cautions());

    let mut details = Facts::default();
    details.add("largest", report.configurations(Strategy::Largest));
    details.add("best fixed", report.configurations(Strategy::BestFixed));
    let parts = report.overhead().map(|(_, name, nj)| format!("{name} {}", energy(nj)));
    let ungated = format!("without power gating it would leak {} more", energy(study.ungated_nj));
    details.add_lines("own energy", [parts[..3].join(", "), parts[3..].join(", "), ungated]);

    let mut decisions = report.decisions();
    decisions.rows.truncate(if all { usize::MAX } else { SCREEN_DECISIONS });
    let (shown, observations) = (decisions.rows.len(), study.log.observations);
    let more = if shown < study.log.decisions.len() { " (--all shows more)" } else { "" };
    let cut = if shown as u64 == observations {
        String::new()
    } else {
        format!("The first {} of {} observations{more}.\n", count(shown as u64), count(observations))
    };
    let bias = "Each window starts with empty stacks, so short windows favour long lines and small caches.\n";
    [head.text(), report.comparison().text(), details.text(), decisions.text() + &cut + bias].join("\n")
}
