//! Everything that is worked out for one workload and one list of levels.

use super::fit::{Fit, modelled};
use super::front::{Front, MOST_PAIRED, ROUNDING};
use super::{Curve, Levels, Locality};

pub struct Study {
    pub levels: Levels,
    pub locality: Locality,
    /// `None` when alpha and beta were given.
    pub measurement: Option<Measurement>,
}

pub struct Measurement {
    pub curve: Curve,
    pub fit: Fit,
    pub front: Front,
}

/// One way to spend a budget.
pub struct Plan {
    /// Whole bytes at each level; zero leaves the level out.
    pub sizes: Vec<f64>,
    pub crossovers: Vec<Option<f64>>,
    /// The time of the mean access in each level and in the backing store: on the measured curve if there is one,
    /// else under the model.
    pub time_spent: Vec<f64>,
}

impl Plan {
    pub fn time(&self) -> f64 {
        self.time_spent.iter().sum()
    }
}

impl Study {
    pub fn given(levels: Levels, locality: Locality) -> Self {
        Self { levels, locality, measurement: None }
    }

    pub fn measure(levels: Levels, curve: Curve) -> Self {
        let fit = Fit::new(&curve);
        let front = Front::new(&levels, &curve, MOST_PAIRED);
        Self { levels, locality: fit.locality, measurement: Some(Measurement { curve, fit, front }) }
    }

    pub fn model_miss_ratio(&self, bytes: f64) -> f64 {
        match &self.measurement {
            Some(measurement) => modelled(self.locality, &measurement.curve, bytes),
            None => self.locality.miss_ratio(bytes),
        }
    }

    /// The measured miss ratio if there is one, else the model's.
    pub fn miss_ratio(&self, bytes: f64) -> f64 {
        match &self.measurement {
            Some(measurement) => measurement.curve.miss_ratio(bytes),
            None => self.locality.miss_ratio(bytes),
        }
    }

    pub fn closed_form(&self, budget: f64) -> Plan {
        let sizes = self.locality.sizes(&self.levels, budget);
        let crossovers = self.locality.crossovers(&self.levels);
        // On a measured curve, less than a line holds nothing.
        let smallest = if self.measurement.is_some() { f64::from(self.levels.line) } else { 0.0 };
        let whole =
            |size: f64| Some((size * ROUNDING).floor()).filter(|&size| size >= smallest).unwrap_or(0.0);
        self.plan(sizes.into_iter().map(whole).collect(), crossovers.into_iter().map(Some).collect())
    }

    /// The best split on the measured curve. Money that the curve has no use for enlarges the chosen levels in
    /// proportion: a real cache has conflicts, and is better off away from the edge of a step.
    pub fn measured(&self, budget: f64) -> Option<Plan> {
        let Measurement { curve, front, .. } = self.measurement.as_ref()?;
        let best = front.best(budget);
        let growth = if best.cost > 0.0 { (budget * ROUNDING / best.cost).max(1.0) } else { 1.0 };
        let size = |level: usize| (f64::from(best.lines[level]) * growth).floor() * f64::from(curve.line);
        let levels = 0..self.levels.caches.len();
        Some(
            self.plan(
                levels.clone().map(size).collect(),
                levels.map(|level| front.crossover(level)).collect(),
            ),
        )
    }

    fn plan(&self, sizes: Vec<f64>, crossovers: Vec<Option<f64>>) -> Plan {
        let time_spent = self.levels.time_spent(&sizes, |bytes| self.miss_ratio(bytes));
        Plan { sizes, crossovers, time_spent }
    }
}
