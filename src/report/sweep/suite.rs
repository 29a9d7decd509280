//! The report of `cachetuner sweep` on several programs.

use super::{SCREEN_ROWS, describe};
use crate::energy::Evaluation;
use crate::report::layout::{Facts, wrapped};
use crate::report::{Cell, Format, Table, json, results, units};
use crate::sweep::{SuiteResult, choice_of};

impl SuiteResult {
    /// The report that `cachetuner sweep` prints for several traces. With `all`, a table also has every
    /// configuration's totals.
    pub fn render(&self, format: Format, all: bool) -> String {
        match format {
            Format::Table => self.text(all),
            Format::Json => json(self),
            Format::Csv => self.columns().marked_if(self.partial).csv(),
        }
    }

    /// What the user should know beside the report. Each trace's own warnings are in its [`Program`](crate::sweep::Program).
    pub fn warnings(&self) -> Vec<String> {
        super::warnings(&self.evaluation, self.programs.iter().any(|program| program.trace.timed))
    }

    fn text(&self, all: bool) -> String {
        let mut facts = Facts::default();
        facts.add("suite", self.describe_suite());
        facts.add_lines("space", describe::space(&self.evaluation, None));
        facts.add("objective", describe::objective(&self.evaluation));
        facts.add_lines("for all", results::choice_lines(&self.evaluation));
        facts.add_lines("at stake", self.describe_gain().iter().flat_map(|gain| wrapped(gain)));
        let mut sections = vec![facts.text(), self.programs_table().text()];
        if all || self.evaluation.sides.iter().any(|side| side.choice.is_none()) {
            let totals = results::text(&self.evaluation, (!all).then_some(SCREEN_ROWS / 2));
            sections.push(format!("totals over the programs:\n{totals}"));
        }
        sections.join("\n")
    }

    pub(super) fn describe_suite(&self) -> String {
        let partial = units::partial(self.partial);
        let warm_up = match self.warm_up {
            0 => String::new(),
            length => format!(" after a warm-up of {} in each", units::count(length)),
        };
        let programs = units::counted(self.programs.len() as u64, "program");
        format!(
            "{programs}, each run once; {}{warm_up}{partial}",
            units::counted(self.references, "reference")
        )
    }

    pub(super) fn describe_gain(&self) -> Option<String> {
        Some(format!(
            "with its own best configuration for each program, the suite takes {} less {} than with the best one for \
             all. That is the most that a runtime tuner can gain, unless it also follows the phases within a program",
            units::percent(self.most_gain?),
            self.objective
        ))
    }

    /// Each program's own best, and how far above it the best for all is.
    pub(super) fn programs_table(&self) -> Table {
        let sides = Vec::from_iter(self.evaluation.sides.iter().map(|ranking| ranking.side));
        let headings = sides.iter().map(|side| match self.evaluation.two_level {
            true => "its own best hierarchy".to_owned(),
            false => format!("its own best {side} cache"),
        });
        let mut table = Table::new(
            ["program".into()].into_iter().chain(headings).chain(["loses by the one for all".into()]),
        );
        for program in &self.programs {
            let own = sides.iter().map(|&side| {
                Cell::from(
                    program
                        .choice
                        .iter()
                        .find(|row| row.side == side)
                        .map(|row| row.configuration.to_string()),
                )
            });
            table.push(
                [program.trace.name.as_str().into()]
                    .into_iter()
                    .chain(own)
                    .chain([program.loss.map(Cell::Share).into()]),
            );
        }
        table
    }

    /// Every row of every program.
    fn columns(&self) -> Table {
        let mut all = Table::default();
        for program in &self.programs {
            let Table { columns, rows } = results::columns(&program.results, &self.evaluation.space);
            all.columns =
                [&["trace".into()], &columns[..], &["excess".into(), "best_for_all".into()]].concat();
            for (cells, extra) in rows.into_iter().zip(standing(&program.evaluation, &self.evaluation)) {
                all.push([program.trace.name.as_str().into()].into_iter().chain(cells).chain(extra));
            }
        }
        all
    }
}

/// For each row of a program: how far it is above the program's best, and whether it is the best for all.
fn standing<'a>(own: &'a Evaluation, all: &'a Evaluation) -> impl Iterator<Item = [Cell; 2]> + 'a {
    own.sides.iter().flat_map(|ranking| {
        let shared = choice_of(all, ranking.side);
        let cells =
            move |(index, row)| [ranking.excess(row).map(Cell::Share).into(), (shared == Some(index)).into()];
        ranking.rows.iter().enumerate().map(cells)
    })
}
