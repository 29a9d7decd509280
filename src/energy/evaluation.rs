//! The results of a space with their costs, and the best configuration of each side.

use super::{Cost, Counts, Criteria};
use crate::space::{Activity, Results, Side, Space};

#[derive(Clone, Debug, PartialEq)]
pub struct Evaluation {
    /// The name of the space.
    pub space: String,
    pub two_level: bool,
    pub activity: Activity,
    pub criteria: Criteria,
    /// One for each side that has references; hierarchies count as the unified side.
    pub sides: Vec<Ranking>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ranking {
    pub side: Side,
    /// In the space's order.
    pub rows: Vec<Row>,
    /// The row with the lowest score within the limits; the first of equals.
    pub best: Option<usize>,
    /// The row reported as chosen: the best, unless the on-chip selector's pick has been put here.
    pub choice: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub counts: Counts,
    /// Lines read from memory for each reference of the side.
    pub miss_rate: f64,
    pub cost: Cost,
    /// See [`Criteria::score`].
    pub score: Option<f64>,
    pub within_limits: bool,
}

impl Evaluation {
    pub fn new(space: &Space, results: &Results, activity: Activity, criteria: &Criteria) -> Self {
        let counts: Vec<Counts> = match results {
            Results::Caches(rows) => rows.iter().copied().map(Counts::Cache).collect(),
            Results::Hierarchies(rows) => rows.iter().copied().map(Counts::Hierarchy).collect(),
        };
        Self {
            space: space.name.clone(),
            two_level: matches!(results, Results::Hierarchies(_)),
            activity,
            criteria: criteria.clone(),
            sides: counts
                .chunk_by(|a, b| a.side() == b.side())
                .filter(|side| activity.references(side[0].side()) > 0)
                .map(|side| Ranking::new(side, activity, criteria))
                .collect(),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.sides.iter().flat_map(|ranking| &ranking.rows)
    }

    /// The chosen row of each side that has one.
    pub fn choice(&self) -> impl Iterator<Item = &Row> {
        self.sides.iter().filter_map(Ranking::chosen)
    }
}

impl Ranking {
    fn new(counts: &[Counts], activity: Activity, criteria: &Criteria) -> Self {
        let side = counts[0].side();
        let row = |&counts: &Counts| {
            let miss_rate = counts.misses() as f64 / activity.references(side) as f64;
            let cost = criteria.model.cost(counts, activity);
            let within_limits =
                criteria.fits(counts.size()) && criteria.max_miss_rate.is_none_or(|most| miss_rate <= most);
            Row { counts, miss_rate, cost, score: criteria.score(cost), within_limits }
        };
        let rows: Vec<Row> = counts.iter().map(row).collect();
        let best = (rows.iter().enumerate())
            .filter_map(|(index, row)| Some((index, row.score.filter(|_| row.within_limits)?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index);
        Self { side, rows, best, choice: best }
    }

    pub fn chosen(&self) -> Option<&Row> {
        self.choice.map(|index| &self.rows[index])
    }

    /// How far the row's score is above the best one, as a fraction of it.
    pub fn excess(&self, row: &Row) -> Option<f64> {
        let (score, best) = (row.score?, self.rows[self.best?].score?);
        Some(if score == best { 0.0 } else { score / best - 1.0 })
    }

    /// The `most` best rows, best first, and the chosen one if it is not among them.
    pub fn leaders(&self, most: usize) -> Vec<&Row> {
        let score = |row: &Row| row.score.unwrap_or(f64::INFINITY);
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        rows.sort_by(|a, b| {
            (b.within_limits.cmp(&a.within_limits))
                .then(score(a).total_cmp(&score(b)))
                .then(a.score.map_or(a.miss_rate, |_| 0.0).total_cmp(&b.score.map_or(b.miss_rate, |_| 0.0)))
        });
        rows.truncate(most);
        rows.extend(self.chosen().filter(|chosen| !rows.contains(chosen)));
        rows
    }

    /// The limit that rules out every row, and how near a row comes to it.
    pub fn why_no_choice(&self, criteria: &Criteria) -> String {
        let small_enough = self.rows.iter().filter(|row| criteria.fits(row.counts.size()));
        match small_enough.map(|row| row.miss_rate).min_by(f64::total_cmp) {
            None => {
                let smallest = self.rows.iter().map(|row| row.counts.size()).min().unwrap_or(0);
                format!("no configuration meets --max-size (the smallest has {smallest} bytes)")
            }
            Some(lowest) if !self.rows.iter().any(|row| row.within_limits) => {
                let among = if criteria.max_size.is_some() { " within --max-size" } else { "" };
                format!(
                    "no configuration{among} meets --max-miss-rate (the lowest is {:.4}%)",
                    100.0 * lowest
                )
            }
            Some(_) if self.best.is_none() => {
                "no configuration within the limits has energy figures (see --energy and --objective)".into()
            }
            Some(_) => "the selector's fixed-point test found no configuration within the limits".into(),
        }
    }
}
