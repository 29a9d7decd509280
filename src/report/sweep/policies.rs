//! What the choice of a tuner that assumes LRU costs when the real cache is FIFO.

use crate::energy::{Counts, Evaluation, Ranking, Row};
use crate::report::{Cell, Table, results, units};
use crate::space::Policy;

/// One single-level space under both policies.
pub struct Comparison<'a> {
    pub lru: &'a Evaluation,
    pub fifo: &'a Evaluation,
}

/// The cache that is best under one policy, as it does under the same one or the other.
struct Case<'a> {
    chosen_for: Policy,
    policy: Policy,
    row: &'a Row,
    /// Over the best cache under `policy`.
    excess: Option<f64>,
}

impl Comparison<'_> {
    fn sides(&self) -> impl Iterator<Item = (&Ranking, &Ranking)> {
        self.lru.sides.iter().zip(&self.fifo.sides)
    }

    fn cases(&self) -> impl Iterator<Item = Case<'_>> {
        use Policy::{Fifo, Lru};
        self.sides().flat_map(|(lru, fifo)| {
            let under = move |policy| if policy == Lru { lru } else { fifo };
            [(Lru, Lru), (Lru, Fifo), (Fifo, Fifo)].into_iter().filter_map(move |(chosen_for, policy)| {
                let row = &under(policy).rows[under(chosen_for).choice?];
                Some(Case { chosen_for, policy, row, excess: under(policy).excess(row) })
            })
        })
    }

    /// With the columns of JSON and CSV.
    pub fn table(&self) -> Table {
        let cache = ["side", "chosen_for", "policy", "size", "line", "ways", "misses", "writebacks"];
        let mut table =
            Table::new([&cache[..], &["energy_nj", "execution_cycles", "excess", "within_limits"]].concat());
        for case in self.cases() {
            let cost = case.row.cost;
            table.push(case.cache_cells().into_iter().chain([
                cost.energy_nj.map(|nj| Cell::Real((nj * 1e3).round() / 1e3, 0)).into(),
                Cell::Count(cost.cycles.round() as u64),
                case.excess.map(Cell::Share).into(),
                case.row.within_limits.into(),
            ]));
        }
        table
    }

    pub fn text(&self) -> String {
        let cache = ["side", "chosen for", "real", "size", "line", "ways", "misses", "write-backs"];
        let mut table = Table::new([&cache[..], &["energy", "cycles", "vs best"]].concat());
        for case in self.cases() {
            table.push(case.cache_cells().into_iter().chain([
                results::energy(case.row).map(Cell::Figure).into(),
                Cell::Real(case.row.cost.cycles, 0),
                case.excess.map(Cell::Share).into(),
            ]));
        }
        let verdicts: String = self
            .sides()
            .map(|(lru, fifo)| format!("{}: {}\n", lru.side.name(), self.verdict(lru, fifo)))
            .collect();
        format!("{}\n{verdicts}", table.text())
    }

    fn verdict(&self, lru: &Ranking, fifo: &Ranking) -> String {
        let Some(choice) = lru.choice else {
            return format!("nothing is chosen for LRU, since {}", lru.why_no_choice(&self.lru.criteria));
        };
        let row = &fifo.rows[choice];
        let objective = self.fifo.criteria.objective.name();
        let change = match row.score.zip(lru.rows[choice].score) {
            Some((real, expected)) if real != expected => {
                let direction = if real > expected { "more" } else { "less" };
                format!("{} {direction} {objective}", units::percent((real / expected - 1.0).abs()))
            }
            _ => format!("the same {objective}"),
        };
        let rank = match fifo.excess(row).filter(|_| row.within_limits) {
            Some(excess) if excess > 0.0 => format!("is {} above the best", units::percent(excess)),
            Some(_) => "is still the best".into(),
            None => "breaks --max-miss-rate".into(),
        };
        format!("under FIFO the LRU choice takes {change}, and {rank}")
    }
}

impl Case<'_> {
    fn cache_cells(&self) -> [Cell; 8] {
        let Counts::Cache(counts) = self.row.counts else {
            unreachable!("hierarchies have no policy to compare")
        };
        [
            counts.side.name().into(),
            self.chosen_for.name().into(),
            self.policy.name().into(),
            Cell::Bytes(counts.cache.size()),
            Cell::Bytes(counts.cache.line.into()),
            counts.cache.ways.into(),
            counts.misses.into(),
            counts.writebacks.into(),
        ]
    }
}
