//! Turns the energy model's weights into the words of the selector's coefficient memory.

use crate::energy::{Objective, Selection, Weights};
use crate::hw::regmap::{self, Coefficient};

/// Energy and time each get the one scale that makes their largest weight the largest coefficient.
pub fn words(selection: &Selection) -> Vec<u32> {
    let scale = |terms: fn(&Weights) -> &[f64]| {
        let allowed = selection.weights.iter().filter(|weights| weights.allowed);
        let largest = allowed.flat_map(terms).copied().fold(f64::MIN_POSITIVE, f64::max);
        move |weight: f64| (weight / largest * f64::from(Coefficient::LARGEST)).round() as u32
    };
    let (energy, time) = (scale(|weights| &weights.energy_nj), scale(|weights| &weights.cycles));
    let mut words = Vec::new();
    for weights in &selection.weights {
        let values =
            weights.energy_nj.iter().copied().map(energy).chain(weights.cycles.iter().copied().map(time));
        words.extend(values.map(|value| {
            Coefficient { excluded: !weights.allowed, ..Coefficient::at_most(value) }.word().value()
        }));
    }
    words
}

/// Rounded down, so that a choice never breaks the limit.
pub fn miss_limit(rate: f64) -> u32 {
    Coefficient::at_most((rate * f64::from(Coefficient::ONE)) as u32).word().value()
}

pub fn mode(selection: &Selection) -> u32 {
    let objective = match selection.objective {
        Objective::Energy => 0,
        Objective::Time => regmap::MODE_TIME,
        Objective::EnergyDelay => regmap::MODE_ENERGY_DELAY,
    };
    objective | selection.miss_rate_limit.map_or(0, |_| regmap::MODE_MISS_LIMIT)
}
