//! The output of `budget`: the smallest caches within a miss budget, or the whole miss table.

use std::fmt::{self, Display, Formatter};

use serde_json::{Map, Value};

use super::{Cell, Format, Table, json_report, json_text, units};
use crate::engine::budget::{Allowance, Answer, MissTable, smallest_caches};
use crate::space::Side;
use crate::trace::TraceSummary;

const ANSWER_COLUMNS: [&str; 7] = ["side", "sets", "ways", "line", "size", "misses", "cold_misses"];
const MISS_COLUMNS: [&str; 5] = ["side", "sets", "ways", "line", "misses"];
/// A miss table can have millions of rows, so it is printed in pieces of this many.
const PIECE_ROWS: usize = 10_000;

/// The sides that have references, each with a table for every line size, shortest first.
pub struct Profile {
    pub trace: TraceSummary,
    pub sides: Vec<(Side, Vec<MissTable>)>,
}

impl Profile {
    pub fn answers(&self, allowance: Allowance, format: Format, all: bool) -> String {
        let mut text = vec![self.heading()];
        let mut budgets = Table::new(["side", "references", "misses"]);
        let mut rows = Table::new(ANSWER_COLUMNS);
        for (side, tables) in &self.sides {
            let references = self.trace.activity.references(*side);
            let budget = allowance.misses(references);
            let answers = smallest_caches(tables, budget);
            let mut table = Table::new(ANSWER_COLUMNS);
            answers.iter().for_each(|answer| table.push(answer_row(*side, answer)));
            text.push(format!(
                "{}: {}, at most {} {} beyond the cold ones\n{}",
                side.name(),
                units::counted(references, "reference"),
                units::count(budget),
                if budget == 1 { "miss" } else { "misses" },
                table.screen(all)
            ));
            budgets.push([side.name().into(), references.into(), budget.into()]);
            rows.rows.append(&mut table.rows);
        }
        match format {
            Format::Table => text.join("\n"),
            Format::Csv => rows.marked_if(self.trace.partial).csv(),
            Format::Json => {
                let mut report = self.json_head();
                report.insert("budgets".into(), budgets.json());
                report.insert("results".into(), rows.json());
                json_text(report)
            }
        }
    }

    pub fn miss_table(&self, format: Format) -> impl Display {
        fmt::from_fn(move |out| match format {
            Format::Table => self.write_text(out),
            Format::Csv => self.write_csv(out),
            Format::Json => self.write_json(out),
        })
    }

    fn heading(&self) -> String {
        format!("{}\n", units::trace(&self.trace))
    }

    fn write_text(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "{}", self.heading())?;
        self.pieces().try_for_each(|piece| match piece.rows[..] {
            [] => out.write_str("No cache has a miss beyond the cold ones.\n"),
            _ => out.write_str(&piece.text()),
        })
    }

    fn write_csv(&self, out: &mut Formatter) -> fmt::Result {
        let headings = Table::new(MISS_COLUMNS).marked_if(self.trace.partial).csv();
        out.write_str(&headings)?;
        self.pieces()
            .try_for_each(|piece| out.write_str(&piece.marked_if(self.trace.partial).csv()[headings.len()..]))
    }

    fn write_json(&self, out: &mut Formatter) -> fmt::Result {
        let head = json_text(self.json_head());
        write!(out, "{},\n  \"results\": [", head.strip_suffix("\n}\n").expect("the head is an object"))?;
        let mut separator = "";
        for piece in self.pieces() {
            for row in piece.json().as_array().into_iter().flatten() {
                write!(out, "{separator}\n    {row}")?;
                separator = ",";
            }
        }
        out.write_str("\n  ]\n}\n")
    }

    fn json_head(&self) -> Map<String, Value> {
        let mut cold = Table::new(["side", "line", "misses"]);
        for (side, table) in self.tables() {
            cold.push([side.name().into(), table.line.into(), table.cold_misses.into()]);
        }
        let mut report = json_report();
        report.insert("references".into(), self.trace.references().into());
        report.insert("exact".into(), true.into());
        report.insert("partial".into(), self.trace.partial.into());
        report.insert("trace".into(), serde_json::json!(self.trace));
        report.insert("cold".into(), cold.json());
        report
    }

    fn tables(&self) -> impl Iterator<Item = (Side, &MissTable)> {
        self.sides.iter().flat_map(|(side, tables)| tables.iter().map(|table| (*side, table)))
    }

    /// The miss table in pieces; the last is short, and is the only one of an empty table.
    fn pieces(&self) -> impl Iterator<Item = Table> {
        let mut rows = self.tables().flat_map(|(side, table)| miss_rows(side, table)).peekable();
        let mut first = true;
        std::iter::from_fn(move || {
            (std::mem::take(&mut first) || rows.peek().is_some()).then(|| {
                let mut piece = Table::new(MISS_COLUMNS);
                rows.by_ref().take(PIECE_ROWS).for_each(|row| piece.push(row));
                piece
            })
        })
    }
}

fn answer_row(side: Side, answer: &Answer) -> [Cell; 7] {
    let &Answer { sets, ways, line, size, misses, cold_misses } = answer;
    let [line, size] = [line.into(), size].map(Cell::Bytes);
    [side.name().into(), sets.into(), ways.into(), line, size, misses.into(), cold_misses.into()]
}

fn miss_rows(side: Side, table: &MissTable) -> impl Iterator<Item = [Cell; 5]> {
    (0..u64::BITS).flat_map(move |index_bits| {
        (1_u64..).zip(table.misses_by_ways(index_bits)).map(move |(ways, misses)| {
            let sets = 1_u64 << index_bits;
            [side.name().into(), sets.into(), ways.into(), Cell::Bytes(table.line.into()), misses.into()]
        })
    })
}
