//! The report of `cachetuner tune`.

mod json;
mod page;
mod text;
mod verdict;

use super::{Cell, Format, Table, json_text, results, units};
use crate::energy::Counts;
use crate::sim::Cause;
use crate::trace::TraceSummary;
use crate::tune::{Decision, Setup, Strategy, Study};

pub struct TuneReport {
    pub trace: TraceSummary,
    pub setup: Setup,
    /// What `--set` changed, as `KEY=VALUE`.
    pub settings: Vec<String>,
    pub study: Study,
}

impl Strategy {
    /// For JSON and CSV.
    fn key(self) -> &'static str {
        match self {
            Self::Largest => "largest",
            Self::BestFixed => "best_fixed",
            Self::Oracle => "oracle",
            Self::Tuner => "tuner",
            Self::Intrusive => "intrusive",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Largest => "largest, fixed",
            Self::BestFixed => "best fixed",
            Self::Oracle => "best for each interval",
            Self::Tuner => "this tuner",
            Self::Intrusive => "intrusive tuner",
        }
    }
}

impl TuneReport {
    pub fn render(&self, format: Format, all: bool) -> String {
        match format {
            Format::Table => text::render(self, all),
            Format::Json => json_text(json::render(self)),
            Format::Csv => json::strategies(self).marked_if(self.trace.partial).csv(),
        }
    }

    /// What the table says in words, for the formats that a program reads.
    pub fn warnings(&self, format: Format) -> Vec<String> {
        if format == Format::Table {
            return Vec::new();
        }
        let inexact = self.causes().into_iter().map(|cause| format!("not exact: {cause}"));
        inexact.chain(self.cautions()).collect()
    }

    fn is_exact(&self) -> bool {
        self.study.log.inexact_observations == 0
    }

    fn is_sampled(&self) -> bool {
        self.study.log.causes.iter().any(|(inexact, _)| inexact.cause == Cause::Sampled)
    }

    /// The strategy's energy over the largest cache's.
    fn relative(&self, strategy: Strategy) -> f64 {
        self.study.energy_nj(strategy) / self.study.energy_nj(Strategy::Largest)
    }

    /// The parts of the tuner's own energy: key, name and nanojoules.
    fn overhead(&self) -> [(&'static str, &'static str, f64); 5] {
        let overhead = self.study.overhead;
        [
            ("sram_nj", "SRAM accesses", overhead.srams),
            ("flip_flop_nj", "flip-flops", overhead.flip_flops),
            ("leakage_nj", "leakage while awake", overhead.leakage),
            ("standby_nj", "standby leakage", overhead.standby),
            ("stall_nj", "processor stalls", overhead.stalls),
        ]
    }

    fn comparison(&self) -> Table {
        let mut table = Table::new([
            "strategy",
            "energy",
            "of largest",
            "misses",
            "write-backs",
            "changes",
            "flushed",
            "cycles",
        ]);
        for strategy in Strategy::ALL {
            let course = self.study.course(strategy);
            let total = course.total;
            let figures =
                [Cell::Figure(units::energy(total.energy_nj)), Cell::Share(self.relative(strategy))];
            let counts = [total.misses, total.writebacks, course.reconfigurations, course.flushed_lines];
            let name = [strategy.name().into()].into_iter();
            table.push(
                name.chain(figures).chain(counts.map(Cell::Count)).chain([Cell::Real(total.cycles, 0)]),
            );
        }
        table
    }

    fn decisions(&self) -> Table {
        let sides = &self.study.course(Strategy::Tuner).configurations;
        let headings = sides.iter().map(|side| match side {
            Counts::Cache(row) => row.side.name(),
            Counts::Hierarchy(_) => "hierarchy",
        });
        let mut table =
            Table::new(["window at", "applied at", "exact", "changed"].into_iter().chain(headings));
        for Decision { window_start, applied_at, changed, exact, configurations, .. } in
            &self.study.log.decisions
        {
            let of_side = |side: &Counts| {
                configurations
                    .iter()
                    .copied()
                    .find(|one| one.side() == side.side())
                    .map(results::configuration)
                    .into()
            };
            let cells = [(*window_start).into(), (*applied_at).into(), (*exact).into(), (*changed).into()];
            table.push(cells.into_iter().chain(sides.iter().map(of_side)));
        }
        table
    }
}
