//! The closed loop as text: the verdict, the comparison, and where the tuner's energy went.

use super::{tables, verdict};
use crate::report::layout::{Facts, wrapped};
use crate::report::units::energy;
use crate::tune::{Strategy, TuneResult};

const SCREEN_DECISIONS: usize = 5;

fn all_wrapped(sentences: impl IntoIterator<Item = String>) -> Vec<String> {
    sentences.into_iter().flat_map(|sentence| wrapped(&sentence)).collect()
}

pub fn render(result: &TuneResult, all: bool) -> String {
    let mut head = Facts::default();
    head.add_lines(
        "verdict",
        [verdict::headline(result)].into_iter().chain(all_wrapped(verdict::advice(result))),
    );
    head.add_lines("it takes", verdict::comparisons(result));
    head.add_lines("break-even", verdict::break_evens(result));
    head.add_lines("promise", all_wrapped(verdict::promise(result)));
    head.add("trace", verdict::traces(result));
    head.add_lines("tuner", [verdict::hardware(result), verdict::area(result)]);
    head.add_lines("policy", [verdict::policy(result), verdict::balance(result)]);
    let (answer, reason) = verdict::exactness(result);
    head.add_lines(
        "exact",
        all_wrapped([format!("{answer}: {reason}")].into_iter().chain(verdict::causes(result))),
    );
    head.add_lines("caution", all_wrapped(verdict::cautions(result)));

    let mut details = Facts::default();
    for (label, strategy) in
        [("home", Strategy::Home), ("best fixed", Strategy::BestFixed), ("same area", Strategy::EqualArea)]
    {
        details.add(label, verdict::describe(&result.configurations[&strategy]));
    }
    let parts = tables::own_energy(result).map(|(name, nj)| format!("{name} {}", energy(nj)));
    let ungated =
        format!("without power gating it would leak {} more", energy(result.tuner_energy.ungated_extra_nj));
    details.add_lines("own energy", [parts[..3].join(", "), parts[3..].join(", "), ungated]);

    let mut sections = vec![head.text(), tables::comparison(result).text(), details.text()];
    if result.programs.len() > 1 {
        sections.push(tables::programs(result).text());
    }
    let mut decisions = tables::decisions(result);
    decisions.rows.truncate(if all { usize::MAX } else { SCREEN_DECISIONS });
    if !decisions.rows.is_empty() {
        let hint = if decisions.rows.len() < result.decisions.len() { "; --all shows more" } else { "" };
        let more = verdict::more_decisions(result, decisions.rows.len());
        let more = more.map_or(String::new(), |more| format!(" {more}{hint}."));
        sections.push(format!("{}Positions are counted in references.{more}\n", decisions.text()));
    }
    sections.join("\n")
}
