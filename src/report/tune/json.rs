//! The closed loop as JSON and CSV.

use serde_json::{Map, Value, json};

use super::TuneReport;
use crate::energy::Counts;
use crate::report::{Cell, Table, json_report, parameters};
use crate::space::Hierarchy;
use crate::tune::{Decision, Sample, Strategy};

/// A picojoule is far finer than the model, and spares readers the floating-point noise.
fn rounded(nanojoules: f64) -> f64 {
    (nanojoules * 1e3).round() / 1e3
}

pub fn strategies(report: &TuneReport) -> Table {
    let mut table = Table::new([
        "strategy",
        "energy_nj",
        "cache_energy_nj",
        "tuner_energy_nj",
        "share_of_largest",
        "execution_cycles",
        "misses",
        "writebacks",
        "reconfigurations",
        "flushed_lines",
        "duty_cycle",
        "break_even_duty_cycle",
        "exact",
    ]);
    let study = &report.study;
    for strategy in Strategy::ALL {
        let (course, is_tuner) = (study.course(strategy), strategy == Strategy::Tuner);
        let energy = |nanojoules| Cell::Real(rounded(nanojoules), 0);
        table.push([
            strategy.key().into(),
            energy(course.total.energy_nj),
            energy(course.cache_energy_nj),
            energy(course.total.energy_nj - course.cache_energy_nj),
            Cell::Share(report.relative(strategy)),
            Cell::Count(course.total.cycles.round() as u64),
            course.total.misses.into(),
            course.total.writebacks.into(),
            course.reconfigurations.into(),
            course.flushed_lines.into(),
            is_tuner.then(|| Cell::Share(study.duty_cycle())).into(),
            study.break_even(Strategy::Largest).filter(|_| is_tuner).map(Cell::Share).into(),
            (!is_tuner || report.is_exact()).into(),
        ]);
    }
    table
}

pub fn render(report: &TuneReport) -> Map<String, Value> {
    let (setup, study, log) = (&report.setup, &report.study, &report.study.log);
    let criteria = &setup.criteria;
    let inexact = log.causes.iter().map(|(first, observations)| {
        json!({"cause": first.cause.key(), "observations": observations, "message": first.message, "cure": first.cure})
    });
    let balance = |baseline| {
        json!({
            "pays": study.net_saving_nj(baseline) > 0.0,
            "cache_saving_nj": rounded(study.cache_saving_nj(baseline)),
            "net_saving_nj": rounded(study.net_saving_nj(baseline)),
            "break_even_duty_cycle": study.break_even(baseline),
        })
    };
    let own = (report.overhead().into_iter().map(|(key, _, nj)| (key, nj)))
        .chain([("total_nj", study.overhead.total()), ("ungated_extra_nj", study.ungated_nj)]);
    let timeline = |strategy| {
        let sample = |&Sample { references, energy_nj, size }| json!({"references": references, "energy_nj": rounded(energy_nj), "size": size});
        study.course(strategy).timeline.iter().map(sample).collect()
    };
    let with_course = [Strategy::Largest, Strategy::Oracle, Strategy::Tuner, Strategy::Intrusive];
    let hardware = json!({
        "name": setup.config.name,
        "parameters": parameters::json(&setup.config),
        "tap": setup.tap,
        "stall_cycles": study.stall_cycles,
        "dropped": log.dropped,
    });
    let entries = [
        ("space", setup.space.name.as_str().into()),
        ("references", study.references.into()),
        ("exact", report.is_exact().into()),
        ("sampled", report.is_sampled().into()),
        ("checked", setup.check.into()),
        ("extrapolated", study.extrapolated.into()),
        ("inexact", inexact.collect()),
        ("objective", criteria.objective.name().into()),
        ("limits", json!({"max_size": criteria.max_size, "max_miss_rate": criteria.max_miss_rate})),
        ("assumptions", json!(criteria.model.assumptions)),
        ("trace", json!(report.trace)),
        ("partial", report.trace.partial.into()),
        ("hardware", hardware),
        ("window", setup.schedule.window.into()),
        ("interval", setup.schedule.interval.into()),
        ("observations", log.observations.into()),
        ("duty_cycle", study.duty_cycle().into()),
        ("against", each(&[Strategy::Largest, Strategy::BestFixed], balance)),
        ("tuner_energy", own.map(|(key, nj)| (key, rounded(nj))).collect()),
        ("strategies", strategies(report).json()),
        ("configurations", each(&Strategy::ALL, |one| configurations(&study.course(one).configurations))),
        ("decisions", log.decisions.iter().map(decision).collect()),
        ("timeline", each(&with_course, timeline)),
    ];
    let mut object = json_report();
    object.extend(entries.map(|(key, value)| (key.to_owned(), value)));
    object
}

fn each(strategies: &[Strategy], value: impl Fn(Strategy) -> Value) -> Value {
    strategies.iter().map(|&strategy| (strategy.key(), value(strategy))).collect()
}

fn decision(decision: &Decision) -> Value {
    json!({
        "window_start": decision.window_start,
        "window_end": decision.window_end,
        "applied_at": decision.applied_at,
        "exact": decision.exact,
        "changed": decision.changed,
        "configurations": configurations(&decision.configurations),
    })
}

/// With the keys of a result row.
fn configurations(sides: &[Counts]) -> Value {
    let object = |configuration: &Counts| match configuration {
        Counts::Cache(row) => {
            json!({"side": row.side.name(), "size": row.cache.size(), "line": row.cache.line, "ways": row.cache.ways})
        }
        Counts::Hierarchy(row) => {
            let Hierarchy { l1i, l1d, l2 } = row.hierarchy;
            json!({
                "line": l2.line,
                "l1i_size": l1i.size(),
                "l1i_ways": l1i.ways,
                "l1d_size": l1d.size(),
                "l1d_ways": l1d.ways,
                "l2_size": l2.size(),
                "l2_ways": l2.ways,
            })
        }
    };
    sides.iter().map(object).collect()
}
