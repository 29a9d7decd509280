//! An exploration as an HTML page: the answer, the Pareto front, and what each design needs.

use super::{tables, words};
use crate::explore::{Answer, ExploreResult, OperatingPoint, SearchResult, Variant, Varied};
use crate::report::cost;
use crate::report::html::{Axis, Bars, Mark, Page, Plot, Series, Tile, Tone, Unit};
use crate::report::pages::pareto_front;
use crate::report::units::{count, counted, megahertz, printable};

/// A longer name leaves no room for the dots on a phone.
const MOST_LETTERS: usize = 16;
/// Of a larger grid, the bars show the Pareto front first.
const MOST_BARS: usize = 16;
/// Each with its colour.
const KINDS: [(&str, usize); 3] = [("lossless", 2), ("stalls", 4), ("inexact", 1)];
/// With more dots than this, only those on the front have their names beside them.
const MOST_CAPTIONS: usize = 12;
/// The designs that can each have a colour.
const MOST_COLOURS: usize = 6;
const AREA: &str = "area, mm²";

impl ExploreResult {
    /// The report as a web page that needs no other file.
    pub fn html(&self) -> String {
        let variants = counted(self.variants.len() as u64, "variant");
        let subtitle = format!("{}; {variants} of {}", words::traces(self), self.options.hardware.label());
        let mut page = Page::new(&format!("Tuner variants for {}", printable(&self.space)), &subtitle);
        add_answer(&mut page, self);
        add_variants(&mut page, self);
        if let Some(search) = &self.search {
            add_needs(&mut page, self, search);
        }
        let worst = self.variants.iter().max_by_key(|variant| variant.lost());
        if let Some(worst) = worst.filter(|worst| self.traces.len() > 1 && worst.lost() > 0) {
            page.section(&format!("Trace by trace, for the variant that loses most: {}", worst.varied))
                .table(&tables::runs(worst));
        }
        page.finish()
    }
}

fn add_answer(page: &mut Page, result: &ExploreResult) {
    let (mut details, mut others) = (Vec::<String>::new(), Vec::new());
    details.extend(result.partial.then(|| "The exploration was interrupted, so this is partial.".to_owned()));
    let other = |sentence: String, answer: &Answer| {
        format!(
            "{sentence} {} Its flags are {}.",
            words::size(answer).replace("mm2", "mm²"),
            words::flags(answer)
        )
    };
    let (tone, headline) = match (&result.slowest_clock, &result.estimating) {
        (Some(slowest), estimating) => {
            details
                .push("It is exact on every trace, never holds the processor and drops no reference.".into());
            details.push(format!("Its flags are {}.", words::flags(slowest)));
            others.extend(
                result.faster_clock.iter().map(|faster| other(words::faster(faster, slowest), faster)),
            );
            others.extend(estimating.iter().map(|answer| other(words::estimating(result, answer), answer)));
            (if result.partial { Tone::Caution } else { Tone::Good }, words::lossless(slowest))
        }
        (None, Some(estimating)) => {
            details.extend(words::error(result, estimating));
            details.push(format!("Its flags are {}.", words::flags(estimating)));
            (if result.partial { Tone::Caution } else { Tone::Plain }, words::estimates(estimating))
        }
        (None, None) => {
            details.push(words::why_none(result).into());
            (Tone::Caution, "None of the tuners that were tried is lossless.".into())
        }
    };
    page.verdict(tone, headline.trim_end_matches('.'), &details);

    if let Some(answer) = result.slowest_clock.as_ref().or(result.estimating.as_ref()) {
        let point = answer.point;
        let size = point.size.cost;
        page.tiles([
            Tile::new(
                "Tuner clock",
                megahertz(point.clock_mhz),
                format!("clock ratio {}", point.clock_ratio),
            ),
            cost::area_tile(size.area_mm2, answer.area_share),
            Tile::new("Storage, bits", count(size.storage_bits), "SRAMs and flip-flops"),
            Tile::new("Logic, gates", count(size.logic_gates), "estimated, without the SRAMs"),
        ]);
    }
    for other in others {
        page.paragraph(&other);
    }
    let processor = words::processor(result).replacen("It", "The processor", 1);
    page.paragraph(&[vec![processor], words::notes(result)].concat().join(" "));
}

/// A position in `KINDS`.
fn kind(variant: &Variant) -> usize {
    usize::from(!variant.lossless) + usize::from(!variant.exact)
}

fn area(variant: &Variant) -> f64 {
    variant.size.cost.area_mm2
}

fn has_long_names(result: &ExploreResult) -> bool {
    result.variants.iter().any(|variant| variant.varied.to_string().chars().count() > MOST_LETTERS)
}

/// `lanes=2 depth=4`, or `2, 4` where such names would not fit in a chart.
fn label(result: &ExploreResult, varied: &Varied) -> String {
    let values: Vec<String> = varied.pairs().map(|(_, value)| value).collect();
    if has_long_names(result) { values.join(", ") } else { varied.to_string() }
}

fn add_variants(page: &mut Page, result: &ExploreResult) {
    let against_area = |title: &str, value: &dyn Fn(&Variant) -> f64| {
        let place = |variant: &Variant| (area(variant), value(variant));
        scatter(result, Axis::log(AREA, Unit::Number), Axis::log(title, Unit::Share), place)
    };
    let loss = |variant: &Variant| variant.loss;
    let corners = pareto_front(result.variants.iter().map(|one| (area(one), loss(one))).collect());
    let front = against_area(tables::loss_name(result), &loss)
        .with(Series::new("least loss for the area", Mark::Steps, corners).colour(8));

    let shown = tables::leading(result, MOST_BARS);
    let mut notes = String::new();
    if shown.len() < result.variants.len() {
        notes = format!(" These are {MOST_BARS} of {} variants, the front first.", result.variants.len());
    }
    let add_bar = |bars: Bars, variant: &&Variant| bars.with(label(result, &variant.varied), [area(variant)]);
    let bars = shown.iter().fold(Bars::new(AREA, Unit::Number, []), add_bar);

    page.section("The variants as listed");
    if has_long_names(result) {
        page.paragraph(&format!("The labels in the charts give {}.", result.varied.join(", ")));
    }
    if result.variants.iter().any(|variant| variant.loss > 0.0) {
        page.chart(
            "Pareto front",
            "Ringed variants are on the front: no other is as good in area, clock ratio, loss and error, and better in \
             one of them. Point at a dot for its figures.",
            front.draw(),
        );
    }
    page.chart("Area", &format!("SRAMs and logic at 45 nm.{notes}"), bars.draw());
    if result.variants.iter().any(|variant| variant.miss_error > 0.0) {
        page.chart(
            "Error in the misses",
            "The error is against the software engine, and is the mean over the traces.",
            against_area("error", &|variant| variant.miss_error).draw(),
        );
    }
    if result
        .variants
        .iter()
        .any(|variant| variant.miss_error > 0.0 && variant.worst_choice_excess > Some(0.0))
    {
        let above = format!("{} above the best", result.objective);
        page.chart(
            "What the choice loses by it",
            "The choice is judged on the true counts, on the trace where it loses most.",
            against_area(&above, &|variant| variant.worst_choice_excess.unwrap_or(f64::NAN)).draw(),
        );
    }
    page.table(&tables::overview(result, &tables::leading(result, usize::MAX)))
        .paragraph(&tables::legend(result));
}

fn scatter(result: &ExploreResult, x: Axis, y: Axis, place: impl Fn(&Variant) -> (f64, f64)) -> Plot {
    let mut plot = Plot::new(x, y);
    for (index, (name, colour)) in KINDS.into_iter().enumerate() {
        for (on_front, mark, suffix) in [(true, Mark::Highlights, ", on the front"), (false, Mark::Dots, "")]
        {
            let group = || result.variants.iter().filter(|one| kind(one) == index && one.pareto == on_front);
            if group().next().is_some() {
                let labels = group().map(|variant| label(result, &variant.varied));
                let series = Series::new(format!("{name}{suffix}"), mark, group().map(&place))
                    .labels(labels)
                    .colour(colour);
                plot = plot.with(if on_front || result.variants.len() <= MOST_CAPTIONS {
                    series.captioned()
                } else {
                    series
                });
            }
        }
    }
    plot
}

fn add_needs(page: &mut Page, result: &ExploreResult, search: &SearchResult) {
    page.section("What each design needs in order to keep up").paragraph(&format!(
        "The search tried taps up to {} deep.",
        count(search.bounds.max_tap_depth.into())
    ));
    let found = tables::points(search);
    // If the processor's own clock will do for every design, there is nothing to trade.
    let at_own_clock = found.iter().filter(|(_, point)| point.clock_ratio == 1).count();
    if found.len() > 1 && at_own_clock < search.designs.len() {
        let place = |point: &OperatingPoint| (point.size.cost.area_mm2, point.clock_mhz);
        let front = pareto_front(found.iter().map(|(_, point)| place(point)).collect());
        let mut plot =
            Plot::new(Axis::log(AREA, Unit::Number), Axis::linear("tuner clock, MHz", Unit::Number))
                .with(Series::new("Pareto front", Mark::Steps, front).colour(8));
        let has_colours = search.designs.len() <= MOST_COLOURS;
        for (colour, design) in search.designs.iter().enumerate() {
            let points = || design.lossless.iter().chain(&design.estimating);
            let name = design.design.to_string();
            let series = if has_colours {
                let labels = points().map(|point| format!("tap {}", point.tap_depth));
                Series::new(name, Mark::Highlights, points().map(place)).labels(labels).colour(colour)
            } else {
                let name = label(result, &design.design);
                let labels = points().map(|point| format!("{name}: tap {}", point.tap_depth));
                Series::new("", Mark::Dots, points().map(place)).labels(labels).colour(0)
            };
            if points().next().is_some() {
                plot = plot.with(series.captioned());
            }
        }
        page.chart(
            "Clock against area",
            "Each dot is a design that keeps up, with the depth of its tap. One that is lower and further left is easier to build.",
            plot.draw(),
        );
    }
    page.table(&tables::needs(search));
}
