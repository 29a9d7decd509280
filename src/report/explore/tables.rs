//! The tables of an exploration.

use super::words;
use crate::explore::{Design, ExploreResult, OperatingPoint, SearchResult, Variant, Varied};
use crate::report::{Cell, Table, units};
use crate::sim::TapMode;

const CSV_COLUMNS: [&str; 19] = [
    "storage_bits",
    "comparators",
    "adders",
    "cycles",
    "processor_cycles",
    "cycles_per_reference",
    "worst_cycles_per_reference",
    "stall_cycles",
    "dropped",
    "peak_tap",
    "miss_error",
    "choice_excess",
    "worst_choice_excess",
    "exact",
    "inexact",
    "lossless",
    "pareto",
    "logic_gates",
    "area_mm2",
];

fn varied_cells(varied: &Varied) -> impl Iterator<Item = Cell> {
    varied.0.iter().zip(varied.pairs()).map(|((_, value), (_, text))| match *value {
        toml::Value::Integer(count) => Cell::Count(count.unsigned_abs()),
        toml::Value::Float(number) => {
            Cell::Real(number, text.split_once('.').map_or(0, |(_, after)| after.len()))
        }
        _ => Cell::Figure(text),
    })
}

/// For CSV, one row for each variant: its varied parameters, and then its figures over all the traces.
pub fn variants(result: &ExploreResult) -> Table {
    let mut table = Table::new(result.varied.iter().map(String::as_str).chain(CSV_COLUMNS));
    for variant in &result.variants {
        table.push(varied_cells(&variant.varied).chain([
            variant.size.cost.storage_bits.into(),
            variant.size.comparators.into(),
            variant.size.adders.into(),
            variant.cycles.into(),
            variant.processor_cycles.into(),
            Cell::Real(variant.cycles_per_reference, 2),
            Cell::Real(variant.worst_cycles_per_reference, 2),
            variant.stall_cycles.into(),
            variant.dropped.into(),
            variant.peak_tap.into(),
            Cell::Share(variant.miss_error),
            variant.choice_excess.map(Cell::Share).into(),
            variant.worst_choice_excess.map(Cell::Share).into(),
            variant.exact.into(),
            words::causes(variant).into(),
            variant.lossless.into(),
            variant.pareto.into(),
            variant.size.cost.logic_gates.into(),
            Cell::Real(variant.size.cost.area_mm2, 6),
        ]));
    }
    table
}

pub fn loss_name(result: &ExploreResult) -> &'static str {
    if result.tap == TapMode::Drop { "dropped" } else { "slowdown" }
}

/// At most `most` variants: all in their own order if they fit, or else the Pareto front first.
pub fn leading(result: &ExploreResult, most: usize) -> Vec<&Variant> {
    let mut variants: Vec<&Variant> = result.variants.iter().collect();
    if variants.len() > most {
        variants.sort_by(|a, b| {
            let by_area = a.size.cost.area_mm2.total_cmp(&b.size.cost.area_mm2);
            b.pareto.cmp(&a.pareto).then(b.lossless.cmp(&a.lossless)).then(by_area)
        });
        variants.truncate(most);
    }
    variants
}

/// For people. The columns of error are there only if some variant is inexact.
pub fn overview(result: &ExploreResult, shown: &[&Variant]) -> Table {
    let measures = ["area mm2", "bits", "gates", loss_name(result), "miss error", "above best", "verdict"];
    let mut table =
        Table::new([""].into_iter().chain(result.varied.iter().map(String::as_str)).chain(measures));
    for variant in shown {
        let mark = Cell::from(if variant.pareto { "*" } else { "" });
        table.push([mark].into_iter().chain(varied_cells(&variant.varied)).chain([
            Cell::Real(variant.size.cost.area_mm2, 4),
            variant.size.cost.storage_bits.into(),
            variant.size.cost.logic_gates.into(),
            Cell::Share(variant.loss),
            Cell::Share(variant.miss_error),
            variant.worst_choice_excess.map(Cell::Share).into(),
            words::verdict(variant).into(),
        ]));
    }
    if result.variants.iter().all(|variant| variant.exact) {
        table.remove_columns("miss error");
        table.remove_columns("above best");
    }
    table
}

/// What the columns of `overview` mean.
pub fn legend(result: &ExploreResult) -> String {
    let mut legend =
        "* marks the Pareto front: no other variant beats it without being worse in some way.".to_owned();
    if result.variants.iter().any(|variant| !variant.exact) {
        legend += &format!(
            " Miss error is the mean over the traces. Above best is the extra {} of the tuner's choice on the trace \
             where that is highest.",
            result.objective
        );
    }
    legend
}

/// One row for each trace.
pub fn runs(variant: &Variant) -> Table {
    let mut table = Table::new([
        "trace",
        "cycles",
        "cycles/ref",
        "stall cycles",
        "dropped",
        "peak tap",
        "miss error",
        "above best",
        "exact",
    ]);
    for run in &variant.traces {
        table.push([
            run.trace.as_str().into(),
            run.cycles.into(),
            Cell::Real(run.cycles_per_reference, 2),
            run.stall_cycles.into(),
            run.dropped.into(),
            run.peak_tap.into(),
            Cell::Share(run.miss_error),
            run.choice_excess.map(Cell::Share).into(),
            run.exact.into(),
        ]);
    }
    table
}

/// Every point at which a design keeps up: the slowest clock first, and then the least area.
pub fn points(search: &SearchResult) -> Vec<(&Design, &OperatingPoint)> {
    let mut points = Vec::new();
    for design in &search.designs {
        points.extend(design.lossless.iter().chain(&design.estimating).map(|point| (design, point)));
    }
    points.sort_by(|(_, a), (_, b)| {
        a.clock_ratio.cmp(&b.clock_ratio).then(a.size.cost.area_mm2.total_cmp(&b.size.cost.area_mm2))
    });
    points
}

/// The rows of `points`, and then one for each design that has none.
pub fn needs(search: &SearchResult) -> Table {
    let mut table = Table::new(["design", "clock ratio", "clock", "tap depth", "area mm2", "bits", "gates"]);
    for (design, point) in points(search) {
        let estimates = if design.inexact.is_some() { " (estimates)" } else { "" };
        table.push([
            format!("{}{estimates}", design.design).into(),
            point.clock_ratio.into(),
            Cell::Figure(units::megahertz(point.clock_mhz)),
            point.tap_depth.into(),
            Cell::Real(point.size.cost.area_mm2, 4),
            point.size.cost.storage_bits.into(),
            point.size.cost.logic_gates.into(),
        ]);
    }
    for design in
        search.designs.iter().filter(|design| design.lossless.is_empty() && design.estimating.is_empty())
    {
        let why = design
            .inexact
            .map_or(format!("over {}", search.bounds.max_clock_ratio), |_| "never exact".into());
        table.push(
            [design.design.to_string().into(), Cell::Figure(why)].into_iter().chain(vec![Cell::Missing; 5]),
        );
    }
    table
}
