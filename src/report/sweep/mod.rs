//! The report of `cachetuner sweep`.

mod policies;

use serde_json::json;

use self::policies::Comparison;
use super::{Format, json_text, results, units};
use crate::energy::Evaluation;
use crate::engine::{EngineKind, Prediction};
use crate::space::Policy;
use crate::trace::TraceSummary;

/// The result rows of one screen, shared between the sides.
const SCREEN_ROWS: usize = 12;

pub struct SweepReport {
    pub trace: TraceSummary,
    pub engine: EngineKind,
    pub policy: Policy,
    pub evaluation: Evaluation,
    pub prediction: Option<Prediction>,
    /// The same caches under the policy that is not `policy`.
    pub other_policy: Option<Evaluation>,
}

impl SweepReport {
    pub fn render(&self, format: Format, all: bool) -> String {
        match (format, self.comparison()) {
            (Format::Table, _) => self.text(all),
            (Format::Json, _) => self.json(),
            (Format::Csv, Some(comparison)) => comparison.table().marked_if(self.trace.partial).csv(),
            (Format::Csv, None) => results::table(&self.evaluation).marked_if(self.trace.partial).csv(),
        }
    }

    fn comparison(&self) -> Option<Comparison<'_>> {
        let (own, other) = (&self.evaluation, self.other_policy.as_ref()?);
        Some(match self.policy {
            Policy::Lru => Comparison { lru: own, fifo: other },
            Policy::Fifo => Comparison { lru: other, fifo: own },
        })
    }

    fn json(&self) -> String {
        let mut report = results::envelope(&self.evaluation, true);
        let mut add = |key: &str, value| report.insert(key.into(), value);
        add("trace", json!(self.trace));
        add("partial", self.trace.partial.into());
        add("engine", json!(self.engine));
        add("policy", self.policy.name().into());
        if let Some(prediction) = self.prediction {
            let Prediction { hits, repeated, newest, tracked } = prediction;
            let share = share_of_hits(prediction.predicted(), prediction);
            add(
                "predicted_hits",
                json!({"hits": hits, "repeated": repeated, "newest": newest, "tracked": tracked, "share": share}),
            );
        }
        if let Some(comparison) = self.comparison() {
            add("policy_comparison", comparison.table().json());
        }
        json_text(report)
    }

    fn text(&self, all: bool) -> String {
        let evaluation = &self.evaluation;
        let mut lines = vec![("trace", units::trace(&self.trace)), ("space", self.space_line())];
        lines.extend(self.prediction.map(|prediction| ("predicted", prediction_line(prediction))));
        let objective = evaluation.criteria.objective.name();
        lines.push(("objective", format!("{objective}{}", results::limits(&evaluation.criteria))));
        let labels = std::iter::once("choice").chain(std::iter::repeat(""));
        lines.extend(labels.zip(results::choice_lines(evaluation)));
        let head: String = lines.iter().map(|(label, text)| format!("{label:11}{text}\n")).collect();

        let rows = results::text(evaluation, (!all).then_some(SCREEN_ROWS / evaluation.sides.len().max(1)));
        match self.comparison() {
            Some(comparison) if all => format!("{head}\n{rows}\n{}", comparison.text()),
            Some(comparison) => format!("{head}\n{}", comparison.text()),
            None => format!("{head}\n{rows}"),
        }
    }

    fn space_line(&self) -> String {
        let evaluation = &self.evaluation;
        let count = evaluation.sides.first().map_or(0, |side| side.rows.len());
        let engine = match (self.engine, self.policy) {
            (EngineKind::Direct, _) => "direct simulation",
            (EngineKind::OnePass, _) if evaluation.two_level => "U-SPaCS",
            (EngineKind::OnePass, Policy::Lru) => "SPCE",
            (EngineKind::OnePass, Policy::Fifo) => "CIPARSim",
        };
        let noun = format!("{} configuration", self.policy.name().to_uppercase());
        format!(
            "{}, {}, by {engine}",
            units::printable(&evaluation.space),
            units::counted(count as u64, &noun)
        )
    }
}

fn share_of_hits(count: u64, prediction: Prediction) -> f64 {
    count as f64 / prediction.hits.max(1) as f64
}

fn prediction_line(prediction: Prediction) -> String {
    let [all, repeated, newest, tracked] =
        [prediction.predicted(), prediction.repeated, prediction.newest, prediction.tracked]
            .map(|count| units::percent(share_of_hits(count, prediction)));
    format!("{all} of hits: {repeated} repeated, {newest} newest, {tracked} tracked")
}
