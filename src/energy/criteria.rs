//! What makes one configuration better than another.

use super::model::total_size;
use super::{Cost, Model, Objective, Selection, Source, Weights};
use crate::space::{Shape, Space};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criteria {
    pub model: Model,
    pub objective: Objective,
    /// Most bytes in one cache, or in the three caches of a hierarchy together.
    pub max_size: Option<u64>,
    /// Most lines read from memory for each reference of the side.
    pub max_miss_rate: Option<f64>,
}

impl Criteria {
    /// What the on-chip selector is programmed with to choose from this space.
    pub fn selection(&self, space: &Space) -> Selection {
        let limited = |(weights, source): (Weights, Source), size: u64| Weights {
            allowed: self.fits(size) && (source != Source::Missing || self.objective == Objective::Time),
            ..weights
        };
        let weights = match &space.shape {
            Shape::Single(level) => level
                .caches
                .iter()
                .map(|&cache| limited(self.model.cache_weights(cache), cache.size()))
                .collect(),
            Shape::Two(levels) => levels
                .hierarchies()
                .map(|hierarchy| limited(self.model.hierarchy_weights(hierarchy), total_size(hierarchy)))
                .collect(),
        };
        Selection { objective: self.objective, miss_rate_limit: self.max_miss_rate, weights }
    }

    /// How many configurations of the space have no energy figures, and how many it has.
    pub fn without_figures(&self, space: &Space) -> (usize, usize) {
        let by_energy = Self { model: self.model.clone(), ..Self::default() };
        let weights = by_energy.selection(space).weights;
        (weights.iter().filter(|weights| !weights.allowed).count(), weights.len())
    }

    pub(super) fn fits(&self, size: u64) -> bool {
        self.max_size.is_none_or(|most| size <= most)
    }

    /// The value of the objective, lower being better; `None` if it needs energy figures that are missing.
    pub fn score(&self, cost: Cost) -> Option<f64> {
        match self.objective {
            Objective::Energy => cost.energy_nj,
            Objective::Time => Some(cost.cycles),
            Objective::EnergyDelay => cost.energy_nj.map(|energy| energy * cost.cycles),
        }
    }
}
