//! An exploration as an HTML page: the answer, the Pareto front, and what each design needs.

use super::data::{cause_list, runs, setting_cells};
use super::{Answer, Design, ExploreReport, TraceRun, Variant};
use crate::report::html::{Axis, Bars, MOST_LETTERS, Mark, Page, Plot, Series, Tile, Tone, Unit};
use crate::report::pages::{pareto_front, sentence};
use crate::report::units::{self, count, counted, printable};
use crate::report::{Cell, Table};
use crate::sim::TapMode;

/// Of a larger grid, the bars show the Pareto front first.
const MOST_BARS: usize = 16;
const KINDS: [(&str, usize); 3] = [("lossless", 2), ("stalls", 4), ("inexact", 1)];

impl ExploreReport {
    pub fn html(&self) -> String {
        let traces = match &self.traces[..] {
            [trace] => units::trace(trace),
            all => format!(
                "{} traces, {}",
                all.len(),
                counted(all.iter().map(|one| one.references()).sum(), "reference")
            ),
        };
        let base = [std::slice::from_ref(&self.hw), &self.settings].concat().join(" ");
        let subtitle = format!("{traces}; {} of {base}", counted(self.variants.len() as u64, "variant"));
        let mut page = Page::new(&format!("Tuner variants for {}", printable(&self.space)), &subtitle);
        add_answer(&mut page, self);
        add_variants(&mut page, self);
        if let Some(designs) = &self.designs {
            add_needs(&mut page, self, designs);
        }
        let worst = self.variants.iter().max_by_key(|variant| variant.total(TraceRun::lost));
        if let Some(worst) = worst.filter(|worst| self.traces.len() > 1 && worst.total(TraceRun::lost) > 0) {
            page.section(&format!("Trace by trace, for the variant that loses most: {}", worst.settings))
                .table(&runs(self, worst));
        }
        page.finish()
    }
}

fn add_answer(page: &mut Page, report: &ExploreReport) {
    let partial = report.partial.then(|| "Partial: interrupted before the end.".to_owned());
    let Some(cheapest) = report.cheapest() else {
        let cure = match &report.designs {
            None => "There was no search for a clock ratio and tap depth that would do.",
            Some(designs) if designs.iter().all(|design| design.inexact.is_some()) => {
                "Every design is inexact at any clock and tap; the run command names the cures."
            }
            Some(_) => "Raise --max-clock-ratio or --max-tap-depth.",
        };
        let details: Vec<String> = partial.into_iter().chain([cure.to_owned()]).collect();
        page.verdict(Tone::Caution, "None of the tuners that were tried is lossless", &details);
        return;
    };
    let describe = |Answer { design, needs }: &Answer| {
        format!(
            "{design}, at clock ratio {} with a tap {} deep",
            needs.clock_ratio,
            count(needs.tap_depth.into())
        )
    };
    let slower = report.slowest_clock().filter(|slowest| *slowest != cheapest).map(|slowest| {
        format!(
            "For the slowest clock: {}, in {} bits.",
            describe(&slowest),
            count(slowest.needs.cost.storage_bits)
        )
    });
    let meaning = sentence("lossless means exact on every trace, with no stall and no dropped reference");
    let details: Vec<String> = partial.into_iter().chain([meaning]).chain(slower).collect();
    let (needs, cost) = (cheapest.needs, cheapest.needs.cost);
    let tone = if report.partial { Tone::Caution } else { Tone::Good };
    page.verdict(tone, &format!("The cheapest lossless tuner: {}", describe(&cheapest)), &details).tiles([
        Tile::new("Storage, bits", count(cost.storage_bits), "SRAMs and flip-flops"),
        Tile::new("Clock ratio", count(needs.clock_ratio.into()), "tuner cycles in a processor cycle"),
        Tile::new("Tap depth", count(needs.tap_depth.into()), "processor cycles"),
        Tile::new("Comparators", count(cost.comparators), format!("and {}", counted(cost.adders, "adder"))),
    ]);
}

/// A position in `KINDS`.
fn kind(variant: &Variant) -> usize {
    usize::from(!variant.is_lossless()) + usize::from(!variant.is_exact())
}

/// Stalls for each processor cycle, or drops for each reference.
fn loss(report: &ExploreReport, variant: &Variant) -> f64 {
    let whole =
        |run: &TraceRun| if report.tap == TapMode::Drop { run.references } else { run.processor_cycles };
    variant.total(TraceRun::lost) as f64 / variant.total(whole).max(1) as f64
}

fn add_variants(page: &mut Page, report: &ExploreReport) {
    let loss_name = if report.tap == TapMode::Drop { "dropped" } else { "slowdown" };
    let bits = |variant: &Variant| variant.cost().storage_bits as f64;
    let lost = |variant: &Variant| loss(report, variant);
    let bits_axis = || Axis::log("storage, bits", Unit::Number);
    let front = scatter(report, bits_axis(), Axis::log(loss_name, Unit::Share), |one| (bits(one), lost(one)));
    let corners = pareto_front(report.variants.iter().map(|one| (bits(one), lost(one))).collect());
    let front = front.with(Series::new("least loss for the storage", Mark::Steps, corners).colour(8));
    let comparators = |variant: &Variant| (variant.cost().comparators as f64, lost(variant));
    let logic = scatter(
        report,
        Axis::log("comparators", Unit::Number),
        Axis::log(loss_name, Unit::Share),
        comparators,
    );

    let mut shown: Vec<(&Variant, bool)> = report.variants.iter().zip(report.pareto()).collect();
    let mut notes = String::new();
    if shown.len() > MOST_BARS {
        notes = format!(" {MOST_BARS} of {} variants, the front first.", shown.len());
        shown.sort_by_key(|&(variant, pareto)| (!pareto, kind(variant), variant.cost().storage_bits));
        shown.truncate(MOST_BARS);
    }
    let too_long =
        shown.iter().any(|(variant, _)| variant.settings.to_string().chars().count() > MOST_LETTERS);
    if too_long {
        notes += &format!(" Labels give {}.", report.keys.join(", "));
    }
    let label = |variant: &Variant| {
        let values: Vec<String> = variant.settings.pairs().map(|(_, value)| value).collect();
        if too_long { values.join(", ") } else { variant.settings.to_string() }
    };
    let bars = |title: &str, value: &dyn Fn(&Variant) -> f64| {
        let add = |bars: Bars, &(variant, _): &(&Variant, bool)| bars.with(label(variant), [value(variant)]);
        shown.iter().fold(Bars::new(title, Unit::Number, []), add).draw()
    };
    page.section("The variants")
        .chart(
            "Pareto front",
            "Ringed variants are on the front: no other is as good in storage, clock ratio, loss and error, and better in \
             one. Point at a dot for its figures.",
            front.draw(),
        )
        .chart("Logic against loss", "The same variants, by the comparators that they need.", logic.draw())
        .chart("Storage", &format!("SRAMs and flip-flops.{notes}"), bars("bits", &bits))
        .chart(
            "Tuner cycles for each reference",
            &format!("The geometric mean over the traces; a faster tuner clock gives more of them.{notes}"),
            bars("cycles", &Variant::cycles_per_reference),
        );
    if report.variants.iter().any(|variant| !variant.is_exact()) {
        let error = |variant: &Variant| (bits(variant), variant.miss_error());
        let excess =
            |variant: &Variant| (bits(variant), variant.choice_excess().map_or(f64::NAN, |(mean, _)| mean));
        let above = format!("{} above the best", report.objective.name());
        page.chart(
            "Error in the misses",
            "Against the software engine; the mean over the traces.",
            scatter(report, bits_axis(), Axis::log("error", Unit::Share), error).draw(),
        )
        .chart(
            "What the choice loses by it",
            "On the true counts; the mean over the traces.",
            scatter(report, bits_axis(), Axis::log(above, Unit::Share), excess).draw(),
        );
    }
    page.table(&table(report, loss_name));
}

fn scatter(report: &ExploreReport, x: Axis, y: Axis, place: impl Fn(&Variant) -> (f64, f64)) -> Plot {
    let (pareto, mut plot) = (report.pareto(), Plot::new(x, y));
    for (index, (name, colour)) in KINDS.into_iter().enumerate() {
        for (on_front, mark, suffix) in [(true, Mark::Highlights, ", on the front"), (false, Mark::Dots, "")]
        {
            let group = || {
                let all = report.variants.iter().zip(&pareto);
                all.filter(|&(variant, &front)| kind(variant) == index && front == on_front)
                    .map(|(variant, _)| variant)
            };
            if group().next().is_some() {
                let labels = group().map(|variant| variant.settings.to_string());
                let series = Series::new(format!("{name}{suffix}"), mark, group().map(&place))
                    .labels(labels)
                    .colour(colour);
                plot = plot.with(if on_front { series.captioned() } else { series });
            }
        }
    }
    plot
}

fn table(report: &ExploreReport, loss_name: &str) -> Table {
    let measures =
        ["bits", "cycles/ref", loss_name, "peak tap", "miss error", "choice excess", "front", "verdict"];
    let mut table = Table::new(report.keys.iter().map(String::as_str).chain(measures));
    for (variant, pareto) in report.variants.iter().zip(report.pareto()) {
        table.push(setting_cells(&variant.settings).chain([
            variant.cost().storage_bits.into(),
            Cell::Real(variant.cycles_per_reference(), 2),
            Cell::Share(loss(report, variant)),
            variant.peak_tap().into(),
            Cell::Share(variant.miss_error()),
            variant.choice_excess().map(|(mean, _)| Cell::Share(mean)).into(),
            pareto.into(),
            if variant.is_exact() {
                KINDS[kind(variant)].0.into()
            } else {
                cause_list(&variant.inexact()).into()
            },
        ]));
    }
    table
}

fn add_needs(page: &mut Page, report: &ExploreReport, designs: &[Design]) {
    let mut found: Vec<_> =
        designs.iter().flat_map(|design| design.lossless.iter().map(move |needs| (design, needs))).collect();
    found.sort_by_key(|(_, needs)| needs.cost.storage_bits);
    let mut table = Table::new(["design", "clock ratio", "tap depth", "bits", "comparators", "adders"]);
    for (design, needs) in &found {
        let cells = [design.settings.to_string().into(), needs.clock_ratio.into(), needs.tap_depth.into()];
        let cost = [needs.cost.storage_bits, needs.cost.comparators, needs.cost.adders];
        table.push(cells.into_iter().chain(cost.map(Cell::Count)));
    }
    for design in designs.iter().filter(|design| design.lossless.is_empty()) {
        let why =
            design.inexact.map_or(format!("over {}", report.bounds.clock_ratio), |_| "never exact".into());
        table.push(
            [design.settings.to_string().into(), Cell::Figure(why)].into_iter().chain(vec![Cell::Missing; 4]),
        );
    }
    page.section("What each design needs to lose nothing")
        .paragraph(&format!("With taps up to {} deep.", count(report.bounds.tap_depth.into())));
    if found.len() > 1 {
        let against_clock = |title: &str, cost: fn(&super::HardwareCost) -> u64| {
            let points =
                || found.iter().map(|(_, needs)| (cost(&needs.cost) as f64, f64::from(needs.clock_ratio)));
            let labels = found
                .iter()
                .map(|(design, needs)| format!("{} tap_depth={}", design.settings, needs.tap_depth));
            Plot::new(Axis::log(title, Unit::Number), Axis::linear("clock ratio", Unit::Number))
                .with(Series::new("Pareto front", Mark::Steps, pareto_front(points().collect())).colour(5))
                .with(Series::new("lossless tuners", Mark::Dots, points()).labels(labels).colour(0))
                .draw()
        };
        page.chart(
            "Clock against storage",
            "Lower and further left is cheaper.",
            against_clock("storage, bits", |cost| cost.storage_bits),
        )
        .chart(
            "Clock against logic",
            "The same tuners.",
            against_clock("comparators", |cost| cost.comparators),
        );
    }
    page.table(&table);
}
