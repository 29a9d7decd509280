//! The result rows and the choice, as every command that evaluates a space reports them.

use serde_json::{Map, Value, json};

use super::{Cell, Table, json_report, units};
use crate::energy::{Counts, Criteria, Evaluation, Ranking, Row, Source};
use crate::space::{Side, Space};

const CACHE_COLUMNS: &[&str] = &["side", "size", "line", "ways", "misses", "writebacks"];
const HIERARCHY_COLUMNS: &[&str] = &[
    "line",
    "l1i_size",
    "l1i_ways",
    "l1d_size",
    "l1d_ways",
    "l2_size",
    "l2_ways",
    "l1i_misses",
    "l1d_misses",
    "l2_misses",
    "writebacks",
];
const COST_COLUMNS: &[&str] = &["miss_rate", "energy_nj", "energy_source", "execution_cycles", "chosen"];

/// Every row in the space's order, with the columns of JSON and CSV.
pub fn table(evaluation: &Evaluation) -> Table {
    table_of(evaluation, evaluation.rows())
}

fn table_of<'a>(evaluation: &Evaluation, rows: impl Iterator<Item = &'a Row>) -> Table {
    let counts = if evaluation.two_level { HIERARCHY_COLUMNS } else { CACHE_COLUMNS };
    let mut table = Table::new([counts, COST_COLUMNS].concat());
    for row in rows {
        let mut cells = match row.counts {
            Counts::Cache(row) => vec![
                row.side.name().into(),
                Cell::Bytes(row.cache.size()),
                row.cache.line.into(),
                row.cache.ways.into(),
                row.misses.into(),
                row.writebacks.into(),
            ],
            Counts::Hierarchy(row) => {
                let mut cells = vec![row.hierarchy.l2.line.into()];
                for cache in [row.hierarchy.l1i, row.hierarchy.l1d, row.hierarchy.l2] {
                    cells.extend([Cell::Bytes(cache.size()), cache.ways.into()]);
                }
                cells
                    .extend([row.l1i_misses, row.l1d_misses, row.l2_misses, row.writebacks].map(Cell::Count));
                cells
            }
        };
        cells.extend([
            Cell::Share(row.miss_rate),
            // A picojoule is far finer than the model, and spares readers the floating-point noise.
            row.cost.energy_nj.map(|nj| Cell::Real((nj * 1e3).round() / 1e3, 0)).into(),
            row.cost.source.name().into(),
            Cell::Count(row.cost.cycles.round() as u64),
            evaluation.choice().any(|chosen| chosen.counts == row.counts).into(),
        ]);
        table.push(cells);
    }
    table
}

/// The JSON keys that `run` and `sweep` share; each adds its own.
pub fn envelope(evaluation: &Evaluation, exact: bool) -> Map<String, Value> {
    let criteria = &evaluation.criteria;
    let mut report = json_report();
    report.extend(
        [
            ("space", evaluation.space.as_str().into()),
            ("references", evaluation.activity.references(Side::Unified).into()),
            ("exact", exact.into()),
            ("objective", criteria.objective.name().into()),
            ("limits", json!({"max_size": criteria.max_size, "max_miss_rate": criteria.max_miss_rate})),
            ("assumptions", json!(criteria.model.assumptions)),
            ("choice", table_of(evaluation, evaluation.choice()).json()),
            ("results", table(evaluation).json()),
        ]
        .map(|(key, value)| (key.to_owned(), value)),
    );
    report
}

/// The best `most` rows of each side, or without `most` every row in the space's order.
pub fn text(evaluation: &Evaluation, most: Option<usize>) -> String {
    let names: &[&str] = if evaluation.two_level {
        &["", "line", "L1I", "L1D", "L2", "L1I miss", "L1D miss", "L2 miss", "wr-backs"]
    } else {
        &["", "side", "size", "line", "ways", "misses", "miss rate", "write-backs"]
    };
    let mut table = Table::new([names, &["energy", "cycles", "vs best"]].concat());
    let (mut extrapolated, mut missing) = (false, false);
    for ranking in &evaluation.sides {
        let rows = match most {
            Some(most) => ranking.leaders(most),
            None => ranking.rows.iter().collect(),
        };
        for row in rows {
            extrapolated |= row.cost.source == Source::Extrapolated;
            missing |= row.cost.source == Source::Missing;
            let mark = if ranking.chosen() == Some(row) { "*" } else { "" };
            let excess = if row.within_limits {
                ranking.excess(row).map(Cell::Share)
            } else {
                Some(Cell::Figure("over limit".into()))
            };
            table.push([mark.into()].into_iter().chain(readable(row)).chain([excess.into()]));
        }
    }

    let total = evaluation.rows().count();
    let notes = [
        evaluation.choice().next().map(|_| "* chosen".to_owned()),
        extrapolated.then(|| "~ extrapolated from the energy table".to_owned()),
        missing.then(|| "- no energy figures".to_owned()),
        (table.rows.len() < total).then(|| {
            format!(
                "the best {} of {} rows (--all shows every one)",
                table.rows.len(),
                units::count(total as u64)
            )
        }),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    if notes.is_empty() { table.text() } else { format!("{}{}\n", table.text(), notes.join("; ")) }
}

fn readable(row: &Row) -> Vec<Cell> {
    let mut cells = match row.counts {
        Counts::Cache(counts) => vec![
            counts.side.name().into(),
            Cell::Bytes(counts.cache.size()),
            Cell::Bytes(counts.cache.line.into()),
            counts.cache.ways.into(),
            counts.misses.into(),
            Cell::Share(row.miss_rate),
            counts.writebacks.into(),
        ],
        Counts::Hierarchy(counts) => {
            let caches = [counts.hierarchy.l1i, counts.hierarchy.l1d, counts.hierarchy.l2];
            let mut cells = vec![Cell::Bytes(counts.hierarchy.l2.line.into())];
            cells.extend(
                caches.map(|cache| Cell::Figure(format!("{}/{}w", units::bytes(cache.size()), cache.ways))),
            );
            cells.extend(
                [counts.l1i_misses, counts.l1d_misses, counts.l2_misses, counts.writebacks].map(Cell::Count),
            );
            cells
        }
    };
    cells.extend([energy(row).map(Cell::Figure).into(), Cell::Real(row.cost.cycles, 0)]);
    cells
}

pub fn energy(row: &Row) -> Option<String> {
    let mark = if row.cost.source == Source::Extrapolated { "~" } else { "" };
    row.cost.energy_nj.map(|nj| format!("{mark}{}", units::energy(nj)))
}

/// `8 KiB 2-way, 32 B lines`, or the like for a hierarchy.
pub fn configuration(counts: Counts) -> String {
    match counts {
        Counts::Cache(row) => units::cache(row.cache),
        Counts::Hierarchy(row) => units::hierarchy(row.hierarchy),
    }
}

/// ` within 4 KiB and a miss rate of 2%`, or nothing.
pub fn limits(criteria: &Criteria) -> String {
    let rate = criteria.max_miss_rate.map(|rate| format!("a miss rate of {}%", (rate * 1e12).round() / 1e10));
    let limits: Vec<String> = criteria.max_size.map(units::bytes).into_iter().chain(rate).collect();
    if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) }
}

/// For a command that chooses by energy.
pub fn missing_figures(criteria: &Criteria, space: &Space) -> Option<String> {
    let (missing, all) = criteria.without_figures(space);
    let [some, all] = [missing, all].map(|count| units::count(count as u64));
    (missing > 0).then(|| {
        format!("{some} of {all} configurations cannot be chosen, for want of energy figures; see --energy")
    })
}

/// One line for each side: its choice, or why it has none.
pub fn choice_lines(evaluation: &Evaluation) -> Vec<String> {
    let line = |ranking: &Ranking| {
        let side = if evaluation.two_level { String::new() } else { format!("{}: ", ranking.side.name()) };
        match ranking.chosen() {
            Some(row) => format!("{side}{}", configuration(row.counts)),
            None => format!("{side}none, since {}", ranking.why_no_choice(&evaluation.criteria)),
        }
    };
    evaluation.sides.iter().map(line).collect()
}

/// One warning for each side that has no choice, for the formats that cannot say so themselves.
pub fn warnings(evaluation: &Evaluation) -> Vec<String> {
    let lines = evaluation.sides.iter().zip(choice_lines(evaluation));
    lines.filter(|(ranking, _)| ranking.choice.is_none()).map(|(_, line)| format!("choice: {line}")).collect()
}
