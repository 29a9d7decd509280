//! Miss rate, energy and time over a design space.

use std::collections::BTreeSet;

use crate::energy::{Evaluation, Ranking, Row, Source};
use crate::report::html::{Axis, Bars, Mark, Page, Plot, Series, Unit};
use crate::report::{Cell, Table, results, units};
use crate::results::pareto_front;
use crate::space::{Configuration, Side};

/// Up to here each configuration gets a bar of its own; larger spaces become clouds of dots.
const MOST_BARS: usize = 20;
/// The best dots of each colour, so that the page of a large space stays small.
const MOST_TOOLTIPS: usize = 60;
const TABLE_ROWS: usize = 8;
const CHOICE_COLOUR: usize = 7;
const FRONT_COLOUR: usize = 6;
const OVER_COLOUR: usize = 8;

/// One section for each side. `caveat` goes under each heading.
pub fn add_sections(page: &mut Page, evaluation: &Evaluation, caveat: Option<&str>) {
    for ranking in &evaluation.sides {
        page.section(match ranking.side {
            _ if evaluation.two_level => "The hierarchies",
            Side::Instr => "The instruction cache",
            Side::Data => "The data cache",
            Side::Unified => "The unified cache",
        });
        if let Some(caveat) = caveat {
            page.paragraph(caveat);
        }
        if ranking.rows.iter().any(|row| !row.within_limits) {
            page.paragraph(&format!(
                "The choice must be{}; × marks what is not.",
                results::limits(&evaluation.criteria)
            ));
        }
        if ranking.rows.len() <= MOST_BARS && !evaluation.two_level {
            add_bars(page, evaluation, ranking);
        } else {
            add_clouds(page, evaluation, ranking);
            page.table(&leaders(ranking, evaluation.two_level));
        }
    }
}

fn add_bars(page: &mut Page, evaluation: &Evaluation, ranking: &Ranking) {
    let mut rows: Vec<&Row> = ranking.rows.iter().collect();
    rows.sort_by_key(|row| row.tally.configuration.bulk());
    let mut misses = Bars::new("misses per reference", Unit::Share, []);
    let mut energy =
        Bars::new("energy", Unit::Energy, ["hits and leakage", "traffic to memory"].map(String::from));
    for row in rows {
        let is_chosen = ranking.chosen() == Some(row);
        let label =
            format!("{}{:#}, {}", mark(ranking, row), row.tally.configuration, units::bytes(line(row)));
        misses = misses.with(&label, [row.miss_rate]).highlight_if(is_chosen);
        if let Some((floor, total)) = evaluation.energy_without_misses(row).zip(row.cost.energy_nj) {
            let estimate = if row.cost.source == Source::Extrapolated { " ~" } else { "" };
            energy =
                energy.with(format!("{label}{estimate}"), [floor, total - floor]).highlight_if(is_chosen);
        }
    }
    page.chart(
        "Miss rate",
        "Each label gives the size, the ways and the line size. ★ is the choice.",
        misses.draw(),
    )
    .chart(
        "Energy",
        &energy_caption(ranking, "A miss costs the memory access and the stalled processor."),
        energy.draw(),
    );
}

fn mark(ranking: &Ranking, row: &Row) -> &'static str {
    match (ranking.chosen() == Some(row), row.within_limits) {
        (true, _) => "★ ",
        (false, true) => "",
        (false, false) => "× ",
    }
}

fn energy_caption(ranking: &Ranking, caption: &str) -> String {
    let count = |source| ranking.rows.iter().filter(|row| row.cost.source == source).count();
    let notes = [
        (count(Source::Extrapolated), "extrapolated from the energy table, and marked ~"),
        (count(Source::Missing), "left out for want of energy figures"),
    ];
    let notes = notes.into_iter().filter(|&(count, _)| count > 0);
    notes.fold(caption.to_owned(), |caption, (count, note)| {
        format!(
            "{caption} Of {} configurations, {count} {} {note}.",
            units::count(ranking.rows.len() as u64),
            if count == 1 { "is" } else { "are" }
        )
    })
}

fn add_clouds(page: &mut Page, evaluation: &Evaluation, ranking: &Ranking) {
    let size = |row: &Row| row.tally.configuration.size() as f64;
    let energy = |row: &Row| row.cost.energy_nj.unwrap_or(f64::NAN);
    let [size_axis, energy_axis] = [
        Axis::log(if evaluation.two_level { "size, all caches together" } else { "size" }, Unit::Bytes),
        Axis::log("energy", Unit::Energy),
    ];
    let rate_axis = Axis::log(
        if evaluation.two_level { "L2 misses per reference" } else { "misses per reference" },
        Unit::Share,
    );
    let misses = cloud(ranking, size_axis.clone(), rate_axis, |row| (size(row), row.miss_rate));
    let energies = cloud(ranking, size_axis, energy_axis.clone(), |row| (size(row), energy(row)));
    let timed = |row: &Row| (row.cost.cycles, energy(row));
    let front = pareto_front(ranking.rows.iter().map(timed).collect());
    let trade = cloud(ranking, Axis::log("execution cycles", Unit::Number), energy_axis.clone(), timed).with(
        Series::new(if front.len() > 1 { "Pareto front" } else { "" }, Mark::Steps, front)
            .colour(FRONT_COLOUR),
    );

    let mut energies_in_order: Vec<f64> = ranking.rows.iter().filter_map(|row| row.cost.energy_nj).collect();
    energies_in_order.sort_by(f64::total_cmp);
    let rank =
        |energy: f64| (1.0 + energies_in_order.partition_point(|&other| other < energy) as f64, energy);
    let ranked = Plot::new(Axis::linear("configurations, best first", Unit::Number), energy_axis)
        .with(Series::new("", Mark::Line, (1..).map(f64::from).zip(energies_in_order.iter().copied())))
        .with(choice(ranking, |row| rank(energy(row))));

    page.chart(
        "Miss rate",
        "Each dot is a configuration. Point at one of the best to see its name.",
        misses.draw(),
    )
    .chart(
        "Energy",
        &energy_caption(ranking, "This is the energy of the caches, the memory and the stalled processor."),
        energies.draw(),
    )
    .chart(
        "Energy against time",
        "The Pareto front joins the configurations that no other beats in both time and energy.",
        trade.draw(),
    )
    .chart(
        "How much the choice matters",
        "A flat start means that many configurations do about as well.",
        ranked.draw(),
    );
}

fn cloud(ranking: &Ranking, x: Axis, y: Axis, place: impl Fn(&Row) -> (f64, f64)) -> Plot {
    let best_first = ranking.leaders(usize::MAX);
    let lines: BTreeSet<u64> = ranking.rows.iter().map(line).collect();
    let over: Vec<_> = ranking.rows.iter().filter(|row| !row.within_limits).map(&place).collect();
    let over = Series::new(if over.is_empty() { "" } else { "× over the limits" }, Mark::Dots, over);
    let plot =
        (0..).zip(lines).fold(Plot::new(x, y).with(over.colour(OVER_COLOUR)), |plot, (colour, length)| {
            let rows = || best_first.iter().copied().filter(|row| row.within_limits && line(row) == length);
            let labels = rows().take(MOST_TOOLTIPS).map(|row| row.tally.configuration.to_string());
            plot.with(
                Series::new(format!("{} lines", units::bytes(length)), Mark::Dots, rows().map(&place))
                    .labels(labels)
                    .colour(colour),
            )
        });
    plot.with(choice(ranking, place))
}

fn choice(ranking: &Ranking, place: impl Fn(&Row) -> (f64, f64)) -> Series {
    let chosen = ranking.chosen();
    Series::new(chosen.map_or("", |_| "the choice"), Mark::Highlights, chosen.map(place))
        .labels(chosen.map(|row| row.tally.configuration.to_string()))
        .colour(CHOICE_COLOUR)
}

fn line(row: &Row) -> u64 {
    row.tally.configuration.last_level().line.into()
}

fn leaders(ranking: &Ranking, two_level: bool) -> Table {
    let misses: &[&str] = if two_level { &["L1I misses", "L1D misses", "L2 misses"] } else { &["misses"] };
    let costs = ["miss rate", "energy", "cycles", "vs best"];
    let mut table = Table::new([&["the best configurations"], misses, &costs].concat());
    for row in ranking.leaders(TABLE_ROWS) {
        let mut cells = vec![format!("{}{}", mark(ranking, row), row.tally.configuration).into()];
        let counts = row.tally.counts;
        if let Configuration::Hierarchy(_) = row.tally.configuration {
            cells.extend([counts.l1i_misses(), counts.l1d_misses()].map(Cell::Count));
        }
        cells.extend([
            counts.misses().into(),
            Cell::Share(row.miss_rate),
            results::energy(row).map(Cell::Figure).into(),
            Cell::Real(row.cost.cycles, 0),
            results::excess(ranking, row),
        ]);
        table.push(cells);
    }
    table
}
