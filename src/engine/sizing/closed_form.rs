//! The paper's locality model and the sizes that are best under it.

use super::Levels;

/// The miss ratio of `s` bytes is `(s / beta + 1) ^ (1 - alpha)`, with `alpha > 1` and `beta > 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Locality {
    pub alpha: f64,
    pub beta: f64,
}

impl Locality {
    pub fn miss_ratio(self, bytes: f64) -> f64 {
        ((1.0 - self.alpha) * (bytes / self.beta).ln_1p()).exp()
    }

    /// The budget above which each level has a size. It falls from level to level, to zero at the last.
    pub fn crossovers(self, levels: &Levels) -> Vec<f64> {
        let weights = self.weights(levels);
        (0..weights.len())
            .map(|top| {
                let below = levels.caches.iter().zip(&weights).skip(top);
                below
                    .map(|(level, weight)| level.cost_per_byte * self.beta * (weight / weights[top] - 1.0))
                    .sum()
            })
            .collect()
    }

    /// Bytes at each level. The levels whose crossover is not reached get none.
    pub fn sizes(self, levels: &Levels, budget: f64) -> Vec<f64> {
        let weights = self.weights(levels);
        let crossovers = self.crossovers(levels);
        let mut sizes = vec![0.0; weights.len()];
        if let Some(top) = crossovers.iter().position(|&crossover| crossover < budget) {
            let weighted_cost: f64 =
                (top..sizes.len()).map(|i| levels.caches[i].cost_per_byte * weights[i]).sum();
            // Each size is its value at the crossover plus its share of the rest: no large terms cancel.
            for i in top..sizes.len() {
                sizes[i] = self.beta * (weights[i] / weights[top] - 1.0)
                    + weights[i] * (budget - crossovers[top]) / weighted_cost;
            }
        }
        sizes
    }

    /// At the optimum, `size + beta` of the levels are in these proportions.
    fn weights(self, levels: &Levels) -> Vec<f64> {
        let caches = levels.caches.iter().enumerate();
        caches.map(|(i, level)| (levels.time(i + 1) / level.cost_per_byte).powf(1.0 / self.alpha)).collect()
    }
}
