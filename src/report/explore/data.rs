//! An exploration as JSON and CSV.

use serde_json::{Map, Value, json};

use super::{Answer, Design, ExploreReport, Lossless, Settings, TraceRun, Variant};
use crate::report::{Cell, Table, json_report, parameters};
use crate::sim::Cause;

const MEASURES: [&str; 17] = [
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
];

pub fn setting_cells(settings: &Settings) -> impl Iterator<Item = Cell> {
    settings.0.iter().zip(settings.pairs()).map(|((_, value), (_, text))| match *value {
        toml::Value::Integer(count) => Cell::Count(count.unsigned_abs()),
        toml::Value::Float(number) => {
            Cell::Real(number, text.len() - text.find('.').map_or(text.len(), |at| at + 1))
        }
        _ => Cell::Figure(text),
    })
}

pub fn cause_list(causes: &[Cause]) -> String {
    causes.iter().map(|cause| cause.key()).collect::<Vec<_>>().join(" ")
}

/// One row for each variant: its varied parameters, and then its figures over all the traces.
pub fn variants(report: &ExploreReport) -> Table {
    let mut table = Table::new(report.keys.iter().map(String::as_str).chain(MEASURES));
    for (variant, pareto) in report.variants.iter().zip(report.pareto()) {
        let (cost, excess) = (variant.cost(), variant.choice_excess());
        table.push(setting_cells(&variant.settings).chain([
            cost.storage_bits.into(),
            cost.comparators.into(),
            cost.adders.into(),
            variant.total(|run| run.cycles).into(),
            variant.total(|run| run.processor_cycles).into(),
            Cell::Real(variant.cycles_per_reference(), 2),
            Cell::Real(variant.worst_cycles_per_reference(), 2),
            variant.total(|run| run.stall_cycles).into(),
            variant.total(|run| run.dropped).into(),
            variant.peak_tap().into(),
            Cell::Share(variant.miss_error()),
            excess.map(|(mean, _)| Cell::Share(mean)).into(),
            excess.map(|(_, worst)| Cell::Share(worst)).into(),
            variant.is_exact().into(),
            cause_list(&variant.inexact()).into(),
            variant.is_lossless().into(),
            pareto.into(),
        ]));
    }
    table
}

/// One row for each trace.
pub fn runs(report: &ExploreReport, variant: &Variant) -> Table {
    let mut table = Table::new([
        "trace",
        "cycles",
        "cycles_per_reference",
        "stall_cycles",
        "dropped",
        "peak_tap",
        "miss_error",
        "choice_excess",
        "exact",
    ]);
    for (trace, run) in report.traces.iter().zip(&variant.runs) {
        let &TraceRun { cycles, stall_cycles, dropped, peak_tap, miss_error, choice_excess, .. } = run;
        table.push([
            trace.name.as_str().into(),
            cycles.into(),
            Cell::Real(run.cycles_per_reference(), 2),
            stall_cycles.into(),
            dropped.into(),
            peak_tap.into(),
            Cell::Share(miss_error),
            choice_excess.map(Cell::Share).into(),
            run.inexact.is_empty().into(),
        ]);
    }
    table
}

pub fn json(report: &ExploreReport) -> Map<String, Value> {
    let mut rows = variants(report).json();
    for (index, variant) in report.variants.iter().enumerate() {
        rows[index]["inexact"] = variant.inexact().iter().map(|cause| cause.key()).collect();
        rows[index]["parameters"] = parameters::json(&variant.config);
        rows[index]["traces"] = runs(report, variant).json();
    }
    let answer = |answer: Answer| {
        let mut object = needs(&answer.needs);
        object["design"] = settings(&answer.design);
        object["arguments"] = report.arguments(&answer).into();
        object
    };
    let design = |design: &Design| {
        let lossless: Value = design.lossless.iter().map(needs).collect();
        json!({"design": settings(&design.settings), "lossless": lossless, "inexact": design.inexact.map(Cause::key)})
    };
    let search = |designs: &Vec<Design>| {
        json!({
            "max_clock_ratio": report.bounds.clock_ratio,
            "max_tap_depth": report.bounds.tap_depth,
            "designs": Value::from_iter(designs.iter().map(design)),
        })
    };
    let mut object = json_report();
    let own = [
        ("space", report.space.as_str().into()),
        ("objective", report.objective.name().into()),
        ("tap", json!(report.tap)),
        ("traces", json!(report.traces)),
        ("partial", report.partial.into()),
        ("cheapest", report.cheapest().map(answer).into()),
        ("slowest_clock", report.slowest_clock().map(answer).into()),
        ("search", report.designs.as_ref().map(search).into()),
        ("variants", rows),
    ];
    object.extend(own.map(|(key, value)| (key.to_owned(), value)));
    object
}

fn settings(settings: &Settings) -> Value {
    Value::Object(settings.0.iter().map(|(key, value)| (key.clone(), json!(value))).collect())
}

fn needs(needs: &Lossless) -> Value {
    let mut object = json!(needs.cost);
    object["clock_ratio"] = needs.clock_ratio.into();
    object["tap_depth"] = needs.tap_depth.into();
    object
}
