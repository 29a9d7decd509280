//! The configurations that one side may take, and how they are ranked.

use super::spend::Spend;
use crate::energy::{Cost, Counts, Criteria, Selection, Source};
use crate::space::{Activity, Results, Side};

/// Sizes, then the line, then ways: the order in which the intrusive tuner tries them.
pub fn parameters(configuration: Counts) -> Vec<u64> {
    let caches = match configuration {
        Counts::Cache(row) => vec![row.cache],
        Counts::Hierarchy(row) => vec![row.hierarchy.l1i, row.hierarchy.l1d, row.hierarchy.l2],
    };
    let (sizes, ways) =
        (caches.iter().map(|cache| cache.size()), caches.iter().map(|cache| cache.ways.into()));
    sizes.chain([caches[0].line.into()]).chain(ways).collect()
}

/// The rows of each side.
pub fn by_side(results: &Results) -> Vec<Vec<Counts>> {
    let rows: Vec<Counts> = match results {
        Results::Caches(rows) => rows.iter().copied().map(Counts::Cache).collect(),
        Results::Hierarchies(rows) => rows.iter().copied().map(Counts::Hierarchy).collect(),
    };
    rows.chunk_by(|a, b| a.side() == b.side()).map(<[Counts]>::to_vec).collect()
}

/// Lower is better. What breaks the miss-rate limit comes after all that meets it, the nearest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Merit {
    rate_over_limit: f64,
    score: f64,
}

/// A configuration is a position in the space's order.
pub struct Menu<'a> {
    pub criteria: &'a Criteria,
    pub side: Side,
    /// Every configuration of the space, with counts of zero.
    pub blanks: Vec<Counts>,
    /// Those within the size limit that have energy figures, in the space's order; never empty.
    pub allowed: Vec<usize>,
}

impl<'a> Menu<'a> {
    /// `None` if no configuration is allowed.
    pub fn new(criteria: &'a Criteria, selection: &Selection, blanks: Vec<Counts>) -> Option<Self> {
        let has_figures =
            |&index: &usize| criteria.model.cost(blanks[index], Activity::default()).energy_nj.is_some();
        let allowed: Vec<usize> =
            (0..blanks.len()).filter(|&index| selection.weights[index].allowed).filter(has_figures).collect();
        (!allowed.is_empty()).then(|| Self { criteria, side: blanks[0].side(), blanks, allowed })
    }

    /// The most bytes, then the longest line, then the most ways.
    pub fn largest(&self) -> usize {
        let bulk = |&index: &usize| (self.blanks[index].size(), parameters(self.blanks[index]));
        self.allowed.iter().copied().max_by_key(bulk).expect("a menu is never empty")
    }

    pub fn spend(&self, counts: Counts, activity: Activity) -> Spend {
        Spend::of(&self.criteria.model, counts, activity)
    }

    /// What the configuration leaks in one processor cycle.
    pub fn leakage_nj(&self, configuration: usize) -> f64 {
        let spend =
            |fetches, reads| self.spend(self.blanks[configuration], Activity { fetches, reads, writes: 0 });
        // A read by itself counts as an instruction; after a fetch it takes no time.
        let (alone, after_fetch) = (spend(0, 1), spend(1, 1) - spend(1, 0));
        (alone.energy_nj - after_fetch.energy_nj) / alone.cycles
    }

    /// For a stretch in which the side had this many references.
    pub fn merit(&self, spend: Spend, references: u64) -> Merit {
        let rate = spend.misses as f64 / references.max(1) as f64;
        let over = self.criteria.max_miss_rate.is_some_and(|most| rate > most);
        let cost = Cost { energy_nj: Some(spend.energy_nj), cycles: spend.cycles, source: Source::Table };
        Merit {
            rate_over_limit: if over { rate } else { 0.0 },
            score: self.criteria.score(cost).unwrap_or(0.0),
        }
    }

    /// The first of the allowed configurations that do best.
    pub fn best(&self, spend: impl Fn(usize) -> Spend, references: u64) -> usize {
        let merits = self.allowed.iter().map(|&index| (index, self.merit(spend(index), references)));
        let best = merits.reduce(|best, other| if other.1 < best.1 { other } else { best });
        best.expect("a menu is never empty").0
    }
}
