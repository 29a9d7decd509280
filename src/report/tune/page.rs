//! The closed loop as an HTML page.

use super::tables::{self, name};
use super::verdict::{self, describe};
use crate::report::cost;
use crate::report::html::{Axis, Bars, Mark, Page, Plot, Series, Tile, Tone, Unit};
use crate::report::pages::sentence;
use crate::report::units::{energy, percent};
use crate::space::{Configuration, Geometry};
use crate::tune::{Promise, SideConfiguration, Strategy, TunePolicy, TuneResult};

pub fn render(result: &TuneResult) -> String {
    let subtitle = [verdict::traces, verdict::hardware, verdict::policy].map(|part| part(result)).join("; ");
    let mut page = Page::new("Closed-loop cache tuning", &subtitle);
    lead(result, &mut page);
    energy_section(result, &mut page);
    if result.programs.len() > 1 {
        page.section("Reaction to each program")
            .paragraph("Cycles are counted from the start of the program to a change of a cache, and include its misses.")
            .table(&tables::programs(result));
    }
    timeline_section(result, &mut page);
    page.section("What is assumed").paragraph(match result.policy {
        TunePolicy::Auto => {
            "The tuner switches when another configuration would have saved enough to be worth a \
             refill. It sleeps once it has spent a small share of what the caches spend."
        }
        TunePolicy::Periodic => {
            "Each window starts with empty tables, so cold misses make short windows favour long lines and small caches."
        }
    });
    page.paragraph(
        "The best for each interval is an oracle: it takes each interval's best cache already warm, and pays for no \
         flush, refill or tuner. The intrusive tuner pays for its trials and their flushes, but not for its own logic.",
    )
    .paragraph(
        "Between observations the tuner is switched off, except for its settings and what it has learnt. Its \
         flip-flops are clock-gated, and its logic is charged from the estimate of its gates.",
    );
    if !verdict::has_losses(result) {
        page.paragraph(&sentence(&verdict::exactness(result).1));
    }
    for cause in verdict::causes(result) {
        page.paragraph(&sentence(&cause));
    }
    page.finish()
}

fn lead(result: &TuneResult, page: &mut Page) {
    let mut details = verdict::advice(result);
    details.extend(verdict::has_losses(result).then(|| verdict::exactness(result).1));
    details.extend(verdict::promise(result).into_iter().enumerate().map(|(place, line)| match place {
        0 => format!("the promise was {line}"),
        _ => line,
    }));
    let details: Vec<String> = details.iter().map(|detail| sentence(detail)).collect();
    let is_good = result.verdict.better_buy == Strategy::Tuner
        && !verdict::has_losses(result)
        && !verdict::is_promise_in_doubt(result);
    let tiles = verdict::baselines(result).map(|(strategy, name, balance)| {
        let [tuned, fixed] = [Strategy::Tuner, strategy].map(|one| energy(result.strategy(one).energy_nj));
        Tile::new(
            format!("Energy against {name}"),
            percent(balance.share),
            format!("{tuned} against {fixed}"),
        )
    });
    let area = cost::area_tile(result.hardware.area_mm2, result.hardware.area_share);
    page.verdict(if is_good { Tone::Good } else { Tone::Caution }, &verdict::headline(result), &details)
        .tiles(tiles.into_iter().chain([area]));

    let break_evens = verdict::break_evens(result).into_iter().map(|finding| format!("break-even {finding}"));
    for remark in [verdict::balance(result)].into_iter().chain(break_evens).chain(verdict::cautions(result)) {
        page.paragraph(&sentence(&remark));
    }
}

fn energy_section(result: &TuneResult, page: &mut Page) {
    let parts = ["caches, memory and miss stalls", "the tuner itself"].map(String::from);
    let strategies = tables::rows(result).fold(Bars::new("energy", Unit::Energy, parts), |bars, row| {
        bars.with(name(row.strategy), [row.cache_energy_nj, row.tuner_energy_nj])
    });
    let own = (tables::own_energy(result).into_iter())
        .fold(Bars::new("energy", Unit::Energy, []), |bars, (name, nj)| bars.with(name, [nj]));
    let ungated =
        format!("Without power gating it would leak {} more.", energy(result.tuner_energy.ungated_extra_nj));
    page.section("Energy")
        .chart(
            "Ways to run the trace",
            "Flushes and refills are part of the caches' energy.",
            strategies.draw(),
        )
        .chart("The tuner's own energy", &ungated, own.draw())
        .table(&tables::comparison(result));
    for strategy in [Strategy::Home, Strategy::BestFixed, Strategy::EqualArea] {
        page.paragraph(&sentence(&format!(
            "{}: {}",
            name(strategy),
            describe(&result.configurations[&strategy])
        )));
    }
}

fn timeline_section(result: &TuneResult, page: &mut Page) {
    page.section("Tuning timeline").chart(
        "Energy saved against home",
        "The tuner's own energy is included. The best fixed caches are known only at the end.",
        saving_plot(result).draw(),
    );
    if let Some(promise) = &result.promise {
        page.chart(
            "The ledger",
            "The margin is what the tuned caches could still lose before the promise broke. The balance is the part \
             of it that the ledger has proved, and may spend.",
            ledger_plot(promise).draw(),
        );
    }
    let dimensions: [(&str, &str, Unit, Dimension); 3] = [
        ("Size of each cache", "size", Unit::Bytes, |cache| cache.size()),
        ("Line of each cache", "line", Unit::Bytes, |cache| cache.line.into()),
        ("Ways of each cache", "ways", Unit::Number, |cache| cache.ways.into()),
    ];
    for (title, axis, unit, dimension) in dimensions {
        let plot = configuration_plot(result, Axis::linear(axis, unit), dimension);
        page.chart(title, "As the tuner set it, from home on.", plot.draw());
    }
    if !result.decisions.is_empty() {
        page.table(&tables::decisions(result)).paragraph("Positions are counted in references.");
    }
    if let Some(more) = verdict::more_decisions(result, result.decisions.len()) {
        page.paragraph(&sentence(&more));
    }
}

/// The intrusive tuner is left out, since its loss would flatten the others.
fn saving_plot(result: &TuneResult) -> Plot {
    let course = |strategy| {
        let samples = result.timeline.get(&strategy).into_iter().flatten();
        [(0.0, 0.0)].into_iter().chain(samples.map(|at| (at.references as f64, at.energy_nj)))
    };
    let home: Vec<_> = course(Strategy::Home).collect();
    let saved =
        |strategy| course(strategy).map(|(position, nj)| (position, interpolated(&home, position) - nj));
    let series = tables::rows(result).filter_map(|row| {
        let name = name(row.strategy);
        let at_end = [(result.references as f64, result.strategy(Strategy::Home).energy_nj - row.energy_nj)];
        match row.strategy {
            Strategy::Tuner => Some(Series::new(name, Mark::Line, saved(row.strategy)).colour(0)),
            Strategy::Oracle => Some(Series::new(name, Mark::Line, saved(row.strategy)).colour(2)),
            Strategy::Largest => Some(Series::new(name, Mark::Dashed, saved(row.strategy)).colour(5)),
            Strategy::BestFixed => Some(Series::new(name, Mark::Highlights, at_end).colour(4)),
            Strategy::EqualArea if row.energy_nj != result.strategy(Strategy::BestFixed).energy_nj => {
                Some(Series::new(name, Mark::Highlights, at_end).colour(3))
            }
            Strategy::EqualArea | Strategy::Home | Strategy::Intrusive => None,
        }
    });
    let plot =
        Plot::new(Axis::linear("references", Unit::Number), Axis::linear("energy saved", Unit::Energy));
    series.fold(plot, Plot::with)
}

/// The strategies are not all sampled at the same positions.
fn interpolated(points: &[(f64, f64)], x: f64) -> f64 {
    match points.windows(2).find(|pair| x <= pair[1].0 && pair[0].0 < pair[1].0) {
        Some(&[(left, low), (right, high)]) => low + (high - low) * (x - left) / (right - left),
        _ => f64::NAN,
    }
}

fn ledger_plot(promise: &Promise) -> Plot {
    let samples = || promise.timeline.iter();
    let margins = samples().map(|at| (at.references as f64, at.margin_nj));
    let balances = samples().filter_map(|at| Some((at.references as f64, at.balance_nj?)));
    let least = [(promise.least_margin_at as f64, promise.least_margin_nj)];
    Plot::new(Axis::linear("references", Unit::Number), Axis::log("energy", Unit::Energy))
        .with(Series::new("margin", Mark::Line, margins))
        .with(Series::new("balance", Mark::Line, balances))
        .with(Series::new("least margin", Mark::Highlights, least).colour(0))
}

type Dimension = fn(Geometry) -> u64;

/// The caches of these configurations, each with its name.
fn caches(configurations: &[SideConfiguration]) -> Vec<(&'static str, Geometry)> {
    let of_side = |one: &SideConfiguration| match one.configuration {
        Configuration::Cache(cache) => vec![(one.side.name(), cache)],
        Configuration::Hierarchy(all) => vec![("L1I", all.l1i), ("L1D", all.l1d), ("L2", all.l2)],
    };
    configurations.iter().flat_map(of_side).collect()
}

/// One dimension of each tuned cache, as far as the decisions are listed.
fn configuration_plot(result: &TuneResult, axis: Axis, dimension: Dimension) -> Plot {
    let applied = result.decisions.iter().filter_map(|one| Some((one.applied_at?, &one.configurations)));
    let is_whole = verdict::more_decisions(result, result.decisions.len()).is_none();
    let end = is_whole.then(|| (result.references, &result.configurations[&Strategy::Tuner]));
    let home = &result.configurations[&Strategy::Home];
    let course: Vec<_> = [(0, home)].into_iter().chain(applied).chain(end).collect();
    let plot = Plot::new(Axis::linear("references", Unit::Number), axis);
    let names = caches(home).into_iter().map(|(name, _)| name);
    let layers = (0..names.len()).rev();
    names.zip(layers).fold(plot, |plot, (name, later)| {
        let steps = course.iter().filter_map(|&(position, configurations)| {
            let (_, cache) = caches(configurations).into_iter().find(|&(other, _)| other == name)?;
            Some((position as f64, dimension(cache) as f64))
        });
        plot.with(Series::new(name, Mark::Steps, steps).under(later).colour([0, 4, 5][later]))
    })
}
