//! An exploration as text: the answer, the variants, and what each design needs.

use super::{tables, words};
use crate::explore::{Answer, ExploreResult, SearchResult, Variant};
use crate::report::layout::{Facts, wrapped};
use crate::report::units::{self, count, counted, printable};

const SCREEN_VARIANTS: usize = 16;
const SCREEN_POINTS: usize = 10;

pub fn render(result: &ExploreResult, all: bool) -> String {
    let mut sections = vec![answers(result).text(), variants(result, all)];
    sections.extend(result.search.as_ref().map(|search| needs(search, all)));
    if all {
        let each = |variant: &Variant| {
            format!("{}\n{}", printable(&variant.varied.to_string()), tables::runs(variant).text())
        };
        sections.extend(result.variants.iter().map(each));
    }
    sections.join("\n")
}

fn answers(result: &ExploreResult) -> Facts {
    let mut facts = Facts::default();
    facts.add("workload", words::traces(result));
    let partial = units::partial(result.partial);
    let variants = counted(result.variants.len() as u64, "variant");
    facts.add("space", format!("{}, with {variants} of the tuner{partial}", result.space));
    facts.add("processor", words::processor(result));

    let describe = |sentence: String, answer: &Answer| {
        wrapped(&sentence).into_iter().chain([words::size(answer), words::flags(answer)])
    };
    match &result.slowest_clock {
        Some(slowest) => facts.add_lines("exact", describe(words::lossless(slowest), slowest)),
        None => facts.add_lines("exact", wrapped(words::why_none(result))),
    }
    if let Some((faster, slowest)) = result.faster_clock.as_ref().zip(result.slowest_clock.as_ref()) {
        facts.add_lines("or", describe(words::faster(faster, slowest), faster));
    }
    if let Some(estimating) = &result.estimating {
        facts.add_lines("estimates", describe(words::estimating(result, estimating), estimating));
    }
    for note in words::notes(result) {
        facts.add_lines("note", wrapped(&note));
    }
    facts
}

fn variants(result: &ExploreResult, all: bool) -> String {
    let shown = tables::leading(result, if all { usize::MAX } else { SCREEN_VARIANTS });
    let mut legend = tables::legend(result);
    if shown.len() < result.variants.len() {
        legend += &format!(" These are {} variants, the front first; --all shows every one.", shown.len());
    }
    format!(
        "The variants as listed:\n{}{}\n",
        tables::overview(result, &shown).text(),
        wrapped(&legend).join("\n")
    )
}

fn needs(search: &SearchResult, all: bool) -> String {
    let mut table = tables::needs(search);
    let total = table.rows.len();
    let mut rest = String::new();
    if !all && total > SCREEN_POINTS {
        table.rows.truncate(SCREEN_POINTS);
        rest = format!("These are the first {SCREEN_POINTS} of {total} rows; --all shows every one.\n");
    }
    let deepest = count(search.bounds.max_tap_depth.into());
    format!(
        "What each design needs in order to keep up, with taps up to {deepest} deep:\n{}{rest}",
        table.text()
    )
}
