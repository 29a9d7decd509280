//! The configurations that one side may take, and how they are ranked.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::totals::{Elapsed, Totals};
use crate::energy::{CacheArea, Criteria, Rank, Selection, Source, Weights};
use crate::results::serialize_configuration;
use crate::space::{Configuration, Counts, Place, Side, Space};

/// The configuration of one side. It serialises with the keys that a row of results has for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SideConfiguration {
    /// The references that it serves. A hierarchy serves them all, and counts as unified.
    pub side: Side,
    /// The cache or the hierarchy.
    pub configuration: Configuration,
    /// The bytes in all its caches.
    pub size: u64,
}

impl Serialize for SideConfiguration {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        serialize_configuration(&mut map, self.side, self.configuration)?;
        if let Configuration::Hierarchy(hierarchy) = self.configuration {
            map.serialize_entry("l2_line", &hierarchy.l2.line)?;
        }
        map.end()
    }
}

/// The comparison is on energy whatever the objective, so only configurations that have figures take part.
pub fn with_energy_figures(space: &Space, criteria: &Criteria) -> Selection {
    let mut selection = criteria.selection(space);
    for weights in selection.instr_weights.iter_mut().flatten().chain(&mut selection.weights) {
        weights.allowed &= weights.source != Source::Missing;
    }
    selection
}

fn serves(space: &Space, place: Place, side: Side) -> bool {
    space.is_two_level() || place == Place::of(side)
}

/// An index is a position among the side's configurations.
pub struct Candidates<'a> {
    pub space: &'a Space,
    pub criteria: &'a Criteria,
    pub side: Side,
    pub weights: &'a [Weights],
    /// The area of the configurable cache, which is built once for all its configurations.
    pub built_area_mm2: Option<f64>,
    configurations: Vec<Configuration>,
}

impl<'a> Candidates<'a> {
    /// One for each side that has a choice.
    pub fn of(space: &'a Space, criteria: &'a Criteria, selection: &'a Selection) -> Vec<Self> {
        let of_side = |&side: &Side| Self {
            space,
            criteria,
            side,
            weights: selection.of(side),
            built_area_mm2: (space.places().zip(CacheArea::of_each(space)))
                .filter(|&(place, _)| serves(space, place, side))
                .map(|(_, cache)| cache.area_mm2)
                .sum(),
            configurations: space.configurations_of(side),
        };
        space.tuned_sides().iter().map(of_side).collect()
    }

    pub fn allowed(&self) -> impl Iterator<Item = usize> {
        (0..self.weights.len()).filter(|&index| self.weights[index].allowed)
    }

    pub fn configuration(&self, index: usize) -> SideConfiguration {
        let configuration = self.configurations[index];
        SideConfiguration { side: self.side, configuration, size: configuration.size() }
    }

    pub fn largest(&self) -> usize {
        self.space
            .largest(self.side, |index| self.weights[index].allowed)
            .expect("some configuration is allowed")
    }

    /// Every cache leaks while instructions run. A trace of data alone is taken to have no instruction cache.
    pub fn is_used(&self, now: Elapsed) -> bool {
        now.activity.references(self.side) + now.activity.fetches + now.activity.uncached_fetches > 0
    }

    pub fn is_extrapolated(&self, index: usize) -> bool {
        self.weights[index].source == Source::Extrapolated
    }

    /// What these events cost a configuration, with all the references and idle cycles until `now`.
    pub fn totals(&self, index: usize, counts: Counts, now: Elapsed) -> Totals {
        let weights = &self.weights[index];
        let cycles = now.idle_cycles();
        let idle = Totals { energy_nj: cycles * weights.leakage_nj(), cycles, ..Totals::default() };
        Totals::of(weights, &counts.with_activity(self.side, now.activity)) + idle
    }

    /// The area of a fixed cache in this configuration, by the table.
    pub fn table_area_mm2(&self, index: usize) -> Option<f64> {
        let places = self.space.places().filter(|&place| serves(self.space, place, self.side));
        self.configurations[index]
            .caches()
            .zip(places)
            .map(|(cache, place)| CacheArea::mm2(cache, place))
            .sum()
    }

    /// As that, but the configurable cache can be any of its configurations, whatever the table says of their areas.
    pub fn area_mm2(&self, index: usize) -> Option<f64> {
        self.table_area_mm2(index).map(|area| self.built_area_mm2.map_or(area, |built| area.min(built)))
    }

    /// For a stretch in which the side had this many references.
    pub fn rank(&self, totals: Totals, references: u64) -> Rank {
        self.criteria.rank((totals.energy_nj, totals.cycles), totals.misses, references)
    }

    /// The first of the allowed configurations that do best.
    pub fn best(&self, totals: impl Fn(usize) -> Totals, references: u64) -> usize {
        let ranked = self.allowed().map(|index| (index, self.rank(totals(index), references)));
        Rank::best(ranked).expect("some configuration is allowed").0
    }
}
