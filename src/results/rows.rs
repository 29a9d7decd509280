//! The rows of results that `run` and `sweep` share.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::energy::{Criteria, Evaluation, Row};
use crate::space::{Activity, Configuration, Event, Side, Space, Tally};

/// What a trace did to one configuration on one side, and what that costs.
///
/// It serialises flat, with the configuration as `size`, `line` and `ways`. In a hierarchy the sizes, ways and misses
/// have the prefixes `l1i_`, `l1d_` and `l2_`, and `line` is that of the L1 caches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResultRow {
    /// The references that it served. A hierarchy serves them all, and counts as unified.
    pub side: Side,
    /// The cache or the hierarchy.
    pub configuration: Configuration,
    /// The lines that references wanted and did not find: in a hierarchy, the L2's misses.
    pub misses: u64,
    /// The misses of a hierarchy's instruction L1.
    pub l1i_misses: Option<u64>,
    /// The misses of a hierarchy's data L1.
    pub l1d_misses: Option<u64>,
    /// The dirty lines written to memory, with those still dirty at the end.
    pub writebacks: u64,
    /// `misses` for each reference of the side.
    pub miss_rate: f64,
    /// The energy of the caches, the memory and the stalled processor, unless the table has no figures for it.
    pub energy_nj: Option<f64>,
    /// Where the energy figures came from, such as `table` or `extrapolated`.
    pub energy_source: &'static str,
    /// The program's estimated execution time in processor cycles.
    pub execution_cycles: u64,
    /// Whether this is the choice for its side.
    pub chosen: bool,
    /// The lines that prefetching filled, at any level.
    pub prefetches: u64,
    /// All that went to memory: write-backs, and writes that passed through or around a single level.
    pub bytes_written: u64,
}

impl ResultRow {
    pub(crate) fn new(row: &Row, chosen: bool) -> Self {
        let Tally { side, configuration, counts } = row.tally;
        let is_hierarchy = matches!(configuration, Configuration::Hierarchy(_));
        Self {
            side,
            configuration,
            misses: counts.misses(),
            l1i_misses: is_hierarchy.then(|| counts.l1i_misses()),
            l1d_misses: is_hierarchy.then(|| counts.l1d_misses()),
            writebacks: counts[Event::Writeback],
            prefetches: counts.prefetches(),
            bytes_written: row.tally.bytes_written(),
            miss_rate: row.miss_rate,
            // A picojoule is far finer than the model, and spares readers the floating-point noise.
            energy_nj: row.cost.energy_nj.map(|nj| (nj * 1e3).round() / 1e3),
            energy_source: row.cost.source.name(),
            execution_cycles: row.cost.cycles.round() as u64,
            chosen,
        }
    }

    /// A row that has only the keys of this space's rows, for the headings of a table with none.
    pub(crate) fn blank(space: &Space) -> Self {
        let side = space.tuned_sides()[0];
        let tally =
            Tally { side, configuration: space.configurations_of(side)[0], counts: Default::default() };
        let activity = Activity { fetches: 1, reads: 1, ..Activity::default() };
        Self::all(&Evaluation::of(space, &[tally], activity, &Criteria::default()))[0]
    }

    /// Every row, in the space's order and with the instruction side first.
    pub(crate) fn all(evaluation: &Evaluation) -> Vec<Self> {
        let sides = evaluation.sides.iter().flat_map(|ranking| {
            ranking.rows.iter().enumerate().map(|(index, row)| Self::new(row, ranking.choice == Some(index)))
        });
        sides.collect()
    }

    pub(crate) fn choice(evaluation: &Evaluation) -> Vec<Self> {
        evaluation.choice().map(|row| Self::new(row, true)).collect()
    }
}

impl Evaluation {
    /// What the cache would take if every reference hit.
    #[cfg(feature = "html")]
    pub(crate) fn energy_without_misses(&self, row: &Row) -> Option<f64> {
        let all_hits = Tally { counts: Default::default(), ..row.tally };
        self.criteria.model.price(&self.space, &all_hits, self.activity).energy_nj
    }
}

/// The keys that name a configuration.
pub(crate) fn serialize_configuration<M: SerializeMap>(
    map: &mut M,
    side: Side,
    configuration: Configuration,
) -> Result<(), M::Error> {
    match configuration {
        Configuration::Cache(cache) => {
            map.serialize_entry("side", &side)?;
            map.serialize_entry("size", &cache.size())?;
            map.serialize_entry("line", &cache.line)?;
            map.serialize_entry("ways", &cache.ways)
        }
        Configuration::Hierarchy(hierarchy) => {
            map.serialize_entry("line", &hierarchy.l1d.line)?;
            for (level, cache) in [("l1i", hierarchy.l1i), ("l1d", hierarchy.l1d), ("l2", hierarchy.l2)] {
                map.serialize_entry(&format!("{level}_size"), &cache.size())?;
                map.serialize_entry(&format!("{level}_ways"), &cache.ways)?;
            }
            Ok(())
        }
    }
}

impl Serialize for ResultRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        serialize_configuration(&mut map, self.side, self.configuration)?;
        match self.configuration {
            Configuration::Cache(_) => map.serialize_entry("misses", &self.misses)?,
            Configuration::Hierarchy(_) => {
                map.serialize_entry("l1i_misses", &self.l1i_misses)?;
                map.serialize_entry("l1d_misses", &self.l1d_misses)?;
                map.serialize_entry("l2_misses", &self.misses)?;
            }
        }
        map.serialize_entry("writebacks", &self.writebacks)?;
        map.serialize_entry("miss_rate", &self.miss_rate)?;
        map.serialize_entry("energy_nj", &self.energy_nj)?;
        map.serialize_entry("energy_source", &self.energy_source)?;
        map.serialize_entry("execution_cycles", &self.execution_cycles)?;
        map.serialize_entry("chosen", &self.chosen)?;
        map.serialize_entry("prefetches", &self.prefetches)?;
        map.serialize_entry("bytes_written", &self.bytes_written)?;
        if let Configuration::Hierarchy(hierarchy) = self.configuration {
            map.serialize_entry("l2_line", &hierarchy.l2.line)?;
        }
        map.end()
    }
}

/// The limits that the choice had to meet.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// See [`Criteria::max_size`].
    pub max_size: Option<u64>,
    /// See [`Criteria::max_miss_rate`].
    pub max_miss_rate: Option<f64>,
}

impl Limits {
    pub(crate) fn of(criteria: &Criteria) -> Self {
        Self { max_size: criteria.max_size, max_miss_rate: criteria.max_miss_rate }
    }
}
