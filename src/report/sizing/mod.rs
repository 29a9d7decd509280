//! The output of `size`: text, JSON and CSV here, and the page in `page`.

mod page;

use serde_json::json;

use super::html::Unit;
use super::{Cell, Table, json_report, json_text, units};
use crate::engine::sizing::{Fit, Measurement, Plan, Study};
use crate::trace::TraceSummary;

/// The paper's claim for the closed form. A larger loss gets a warning.
const ACCEPTABLE_LOSS: f64 = 0.05;

pub struct Sizing {
    study: Study,
    budget: f64,
    trace: Option<TraceSummary>,
    closed_form: Plan,
    measured: Option<Plan>,
    /// Without a trace: a split over fewer levels, if the model finds it faster than the closed form.
    fewer_levels: Option<Plan>,
}

impl Sizing {
    pub fn new(study: Study, budget: f64, trace: Option<TraceSummary>) -> Self {
        let (closed_form, measured) = (study.closed_form(budget), study.measured(budget));
        let fewer_levels = measured.is_none().then(|| study.best_subset(budget));
        let fewer_levels = fewer_levels.filter(|plan| plan.time() < closed_form.time());
        Self { study, budget, trace, closed_form, measured, fewer_levels }
    }

    fn is_partial(&self) -> bool {
        self.trace.as_ref().is_some_and(|trace| trace.partial)
    }

    pub fn csv(&self) -> String {
        self.rows().marked_if(self.is_partial()).csv()
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(Measurement { fit, .. }) = self.study.measurement.as_ref().filter(|m| m.fit.is_poor()) {
            let cause =
                if fit.has_too_few_points() { "the curve has too few points".into() } else { quality(fit) };
            warnings
                .push(format!("the fit is poor ({cause}); trust the measured sizes over the closed form"));
        }
        if let Some(loss) = self.closed_form_loss().filter(|&loss| loss > ACCEPTABLE_LOSS) {
            let loss = units::percent(loss);
            warnings.push(format!(
                "on this trace the closed-form sizes are {loss} slower than the measured ones"
            ));
        }
        warnings
    }

    /// One row for each method and level.
    fn rows(&self) -> Table {
        let mut table = Table::new([
            "method",
            "level",
            "size",
            "sets",
            "ways",
            "cost",
            "miss_ratio",
            "crossover",
            "mean_time",
        ]);
        for (method, plan) in self.plans() {
            for (index, level) in self.study.levels.caches.iter().enumerate() {
                let size = plan.sizes[index];
                let cache = level.most_ways.and(self.study.choice(index, size));
                table.push([
                    method.replace(' ', "_").into(),
                    level.name.as_str().into(),
                    Cell::Bytes(size as u64),
                    cache.map(|cache| cache.lines / cache.ways).into(),
                    cache.map(|cache| cache.ways).into(),
                    real(size * level.cost_per_byte),
                    if size > 0.0 { Cell::Share(self.study.miss_ratio(index, size)) } else { Cell::Missing },
                    plan.crossovers[index].map_or(Cell::Missing, real),
                    real(plan.time()),
                ]);
            }
        }
        table
    }

    pub fn text(&self, all: bool) -> String {
        let mut lines = vec![self.headline(), String::new(), self.readable_rows().text()];
        lines.extend(self.workload());
        lines.push(format!("Locality: {}", self.locality()));
        lines.extend(
            self.study.measurement.iter().map(|m| format!("Fit: {}, {}", grade(&m.fit), quality(&m.fit))),
        );
        lines.extend(self.remarks());
        let curve = self.curve().filter(|_| all).map(|curve| format!("\n{}", curve.text()));
        lines.join("\n") + "\n" + &curve.unwrap_or_default()
    }

    pub fn json(&self) -> String {
        let mut report = json_report();
        let mut put = |key: &str, value| report.insert(key.to_owned(), value);
        let measurement = self.study.measurement.as_ref();
        put("references", json!(self.trace.as_ref().map(TraceSummary::references)));
        put("trace", json!(self.trace));
        put("partial", json!(self.is_partial()));
        put("budget", json!(self.budget));
        put("alpha", json!(self.study.locality.alpha));
        put("beta", json!(self.study.locality.beta));
        let fit = measurement.map(|Measurement { fit, .. }| {
            json!({
                "poor": fit.is_poor(),
                "r_squared": fit.r_squared,
                "typical_factor": fit.typical_factor,
                "worst_factor": fit.worst_factor,
            })
        });
        put("fit", json!(fit));
        put("results", self.rows().json());
        let measured = measurement.map(|Measurement { curve, front, .. }| {
            json!({
                "side": self.study.levels.side.name(),
                "line": curve.line,
                "accesses": curve.accesses,
                "cold_misses": curve.cold_misses,
                "sufficient_budget": front.best(self.budget).cost,
                "tolerance": front.slack - 1.0,
                "closed_form_loss": self.closed_form_loss(),
                "curve": self.curve().map(|curve| curve.json()),
            })
        });
        put("measured", json!(measured));
        put("warnings", json!(self.warnings()));
        json_text(report)
    }

    fn plans(&self) -> impl Iterator<Item = (&'static str, &Plan)> {
        let measured = self.measured.as_ref().map(|plan| ("measured", plan));
        let fewer_levels = self.fewer_levels.as_ref().map(|plan| ("fewer levels", plan));
        std::iter::once(("closed form", &self.closed_form)).chain(measured).chain(fewer_levels)
    }

    fn recommended(&self) -> &Plan {
        self.measured.as_ref().or(self.fewer_levels.as_ref()).unwrap_or(&self.closed_form)
    }

    fn closed_form_loss(&self) -> Option<f64> {
        self.measured.as_ref().map(|measured| self.closed_form.time() / measured.time() - 1.0)
    }

    /// The rows with their sizes rounded for reading, and without the columns that are empty.
    fn readable_rows(&self) -> Table {
        let mut table = self.rows();
        for cell in table.rows.iter_mut().flatten() {
            if let Cell::Bytes(size) = *cell {
                *cell = Cell::Figure(size_text(size as f64));
            }
        }
        for column in (0..table.columns.len()).rev() {
            if table.rows.iter().all(|row| row[column] == Cell::Missing) {
                table.columns.remove(column);
                table.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        table
    }

    fn curve(&self) -> Option<Table> {
        let curve = &self.study.measurement.as_ref()?.curve;
        let mut table = Table::new(["size", "miss_ratio", "fitted"]);
        for size in curve.sample_sizes() {
            let [measured, fitted] =
                [curve.miss_ratio(size), self.study.model_miss_ratio(size)].map(Cell::Share);
            table.push([Cell::Bytes(size as u64), measured, fitted]);
        }
        Some(table)
    }

    fn headline(&self) -> String {
        let levels = self.study.levels.caches.iter().zip(&self.recommended().sizes);
        let bought: Vec<String> = levels
            .filter(|&(_, &size)| size > 0.0)
            .map(|(level, &size)| format!("{} of {}", size_text(size), units::printable(&level.name)))
            .collect();
        let budget = self.budget;
        let split = match bought.as_slice() {
            [] => format!("A budget of {budget} buys no cache that helps."),
            [only] => format!("A budget of {budget} is best spent on {only} alone."),
            [upper @ .., last] => {
                format!("A budget of {budget} is best spent on {} and {last}.", upper.join(", "))
            }
        };
        let sufficient = self.study.measurement.as_ref().map(|measured| measured.front.best(budget).cost);
        match sufficient.filter(|&cost| cost > 0.0 && cost < 0.9 * budget) {
            Some(cost) => format!("{split} A budget of {} would be as fast.", real(cost).text()),
            None => split,
        }
    }

    fn workload(&self) -> Option<String> {
        let (trace, curve) = (self.trace.as_ref()?, &self.study.measurement.as_ref()?.curve);
        let side = self.study.levels.side;
        Some(format!(
            "Trace: {}; the {} side uses {} of {}",
            units::trace(trace),
            side.name(),
            units::counted(curve.cold_misses, "line"),
            units::bytes(curve.line.into())
        ))
    }

    fn locality(&self) -> String {
        let locality = self.study.locality;
        format!("alpha {:.3}, beta {}", locality.alpha, Unit::Bytes.label(locality.beta))
    }

    fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.fewer_levels.is_some() {
            remarks.push(
                "The closed form ignores a level's own access time; here fewer levels are faster.".into(),
            );
        }
        if self.measured.is_none() && self.study.levels.caches.iter().any(|level| level.most_ways.is_some()) {
            remarks.push("Without a trace, limits on ways have no effect.".into());
        }
        if let Some(Measurement { front, .. }) = &self.study.measurement {
            let mut closed_form = self.closed_form.sizes.iter().zip(&self.closed_form.crossovers);
            if closed_form
                .any(|(&size, crossover)| size == 0.0 && crossover.is_some_and(|at| at < self.budget))
            {
                remarks.push("Past its crossover, a level that the closed form gives less than a line is still left out.".into());
            }
            if self.study.levels.caches.iter().any(|level| level.most_ways.is_none()) {
                remarks.push("Levels with no limit on ways are taken as fully associative; real conflicts can cost much more.".into());
            }
            if self.study.levels.caches.iter().any(|level| level.most_ways.is_some()) {
                remarks.push(
                    "With a limit on ways, a closed-form size is timed as the best cache that fits in it."
                        .into(),
                );
            }
            if front.slack > 1.0 {
                let tolerance = units::percent(front.slack - 1.0);
                remarks.push(format!(
                    "The curve was thinned: the measured split is within {tolerance} of the best."
                ));
            }
        }
        remarks
    }
}

/// Times and costs come in the user's units, so the decimals follow the value.
fn real(value: f64) -> Cell {
    Cell::Real(value, if value > 0.0 { (2.0 - value.log10().floor()).max(2.0) as usize } else { 2 })
}

fn size_text(bytes: f64) -> String {
    if bytes > 0.0 { Unit::Bytes.label(bytes) } else { "none".into() }
}

fn grade(fit: &Fit) -> &'static str {
    if fit.is_poor() { "poor" } else { "good" }
}

fn quality(fit: &Fit) -> String {
    let r_squared = fit.r_squared.map_or(String::new(), |r_squared| format!("R^2 {r_squared:.3}, "));
    format!(
        "{r_squared}typically off by a factor of {:.2}, at worst {:.2}",
        fit.typical_factor, fit.worst_factor
    )
}
