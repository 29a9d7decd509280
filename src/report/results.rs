//! The result rows and the choice, as every command that evaluates a space reports them.

use super::{Cell, Table, units};
use crate::energy::{Criteria, Evaluation, Objective, Ranking, Row, Source};
use crate::results::ResultRow;
use crate::space::{Activity, Configuration, Event, Policies, Prefetch, Side, Space, Tally};

/// The best `most` rows of each side, or without `most` every row in the space's order.
pub fn text(evaluation: &Evaluation, most: Option<usize>) -> String {
    let names: &[&str] = if evaluation.two_level {
        &["", "line", "L1I", "L1D", "L2", "L1I miss", "L1D miss", "L2 miss", "wr-backs"]
    } else {
        &["", "side", "size", "line", "ways", "misses", "miss rate", "write-backs"]
    };
    let traffic = traffic_columns(&evaluation.space);
    let traffic_names = Vec::from_iter(traffic.iter().map(|&(name, _)| name));
    let mut table = Table::new([names, &traffic_names, &["energy", "cycles", "vs best"]].concat());
    let mut extrapolated = false;
    let mut missing = false;
    for ranking in &evaluation.sides {
        let rows = match most {
            Some(most) => ranking.leaders(most),
            None => ranking.rows.iter().collect(),
        };
        for row in rows {
            extrapolated |= row.cost.source == Source::Extrapolated;
            missing |= row.cost.source == Source::Missing;
            let mark = if ranking.chosen() == Some(row) { "*" } else { "" };
            let traffic = traffic.iter().map(|(_, count)| count(&row.tally).into());
            let costs =
                [energy(row).map(Cell::Figure).into(), Cell::Real(row.cost.cycles, 0), excess(ranking, row)];
            table.push([mark.into()].into_iter().chain(counts(row)).chain(traffic).chain(costs));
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

/// The rows for CSV, which has its headings even if there are none.
pub fn columns(rows: &[ResultRow], space: &Space) -> Table {
    if rows.is_empty() { Table::new(Table::of(&[ResultRow::blank(space)]).columns) } else { Table::of(rows) }
}

/// A table of rows as CSV. The columns that came later go after any flags, which keep their released places.
pub fn csv(mut table: Table) -> String {
    for name in ["prefetches", "bytes_written", "l2_line"] {
        if let Some(index) = table.columns.iter().position(|column| column == name) {
            table.columns[index..].rotate_left(1);
            table.rows.iter_mut().for_each(|row| row[index..].rotate_left(1));
        }
    }
    table.csv()
}

/// The column `vs best`.
pub fn excess(ranking: &Ranking, row: &Row) -> Cell {
    if row.within_limits {
        ranking.excess(row).map(Cell::Share).into()
    } else {
        Cell::Figure("over limit".into())
    }
}

type Column = (&'static str, fn(&Tally) -> u64);

/// What only some single-level spaces have. A hierarchy's row has no room for it.
fn traffic_columns(space: &Space) -> Vec<Column> {
    let any =
        |has: fn(Policies) -> bool| !space.is_two_level() && space.all_policies().any(|(_, own)| has(own));
    let columns: [(bool, Column); 2] = [
        (any(Policies::passes_writes), ("bytes written", Tally::bytes_written)),
        (any(|own| own.prefetch != Prefetch::None), ("prefetches", |tally| tally.counts.prefetches())),
    ];
    columns.into_iter().filter_map(|(is_shown, column)| is_shown.then_some(column)).collect()
}

fn counts(row: &Row) -> Vec<Cell> {
    let Tally { side, configuration, counts } = row.tally;
    let mut cells = match configuration {
        Configuration::Cache(cache) => vec![
            side.name().into(),
            Cell::Bytes(cache.size()),
            Cell::Bytes(cache.line.into()),
            cache.ways.into(),
            counts.misses().into(),
            Cell::Share(row.miss_rate),
        ],
        Configuration::Hierarchy(hierarchy) => {
            let mut cells = vec![match [hierarchy.l1d.line, hierarchy.l2.line] {
                [l1, l2] if l1 == l2 => Cell::Bytes(l1.into()),
                [l1, l2] => Cell::Figure(format!("{l1}/{}", units::bytes(l2.into()))),
            }];
            let caches = configuration.caches();
            cells.extend(
                caches.map(|cache| Cell::Figure(format!("{}/{}w", units::bytes(cache.size()), cache.ways))),
            );
            cells.extend([counts.l1i_misses(), counts.l1d_misses(), counts.misses()].map(Cell::Count));
            cells
        }
    };
    cells.push(counts[Event::Writeback].into());
    cells
}

pub fn energy(row: &Row) -> Option<String> {
    row.cost.energy_nj.map(|nj| marked_energy(nj, row.cost.source))
}

pub fn marked_energy(nanojoules: f64, source: Source) -> String {
    let mark = if source == Source::Extrapolated { "~" } else { "" };
    format!("{mark}{}", units::energy(nanojoules))
}

/// ` within 4 KiB and a miss rate of 2%`, or nothing.
pub fn limits(criteria: &Criteria) -> String {
    let rate = criteria.max_miss_rate.map(|rate| format!("a miss rate of {}", units::given_percent(rate)));
    let limits: Vec<String> = criteria.max_size.map(units::bytes).into_iter().chain(rate).collect();
    if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) }
}

/// Warnings of what the estimates of energy and time leave out for this space and trace.
pub fn gaps(criteria: &Criteria, needs_energy: bool, space: &Space, timed: bool) -> Vec<String> {
    let uses_energy = needs_energy || criteria.objective != Objective::Time;
    let missing = missing_figures(criteria, space).filter(|_| uses_energy);
    let timing =
        "the caches' energy and execution cycles follow from the counts, not from the trace's own timing";
    missing.into_iter().chain(timed.then(|| timing.into())).collect()
}

/// A warning if writes reach a cache whose memory is flash.
pub fn flash_writes(criteria: &Criteria, space: &Space, activity: Activity) -> Option<String> {
    let caches_flash = space.sides() != [Side::Instr] && criteria.model.assumptions.is_flash(Side::Data);
    (caches_flash && activity.writes > 0).then(|| {
        format!(
            "the program makes {} to cached addresses, but the memory behind the cache is flash, which a program \
             cannot write in that way; give the addresses of flash with --cached, or name another memory, such as \
             --set data_memory=sram",
            units::counted(activity.writes, "write")
        )
    })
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
            Some(row) => format!("{side}{}", row.tally.configuration),
            None => format!("{side}none, since {}", ranking.why_no_choice(&evaluation.criteria)),
        }
    };
    evaluation.sides.iter().map(line).collect()
}

/// One warning for each side that has no choice, for the formats that cannot say so themselves.
pub fn warnings(evaluation: &Evaluation) -> Vec<String> {
    if evaluation.sides.is_empty() && evaluation.activity != Activity::default() {
        return vec![format!(
            "no reference reaches a cache of {}, so there are no results",
            evaluation.space.name
        )];
    }
    let lines = evaluation.sides.iter().zip(choice_lines(evaluation));
    lines.filter(|(ranking, _)| ranking.choice.is_none()).map(|(_, line)| format!("choice: {line}")).collect()
}
