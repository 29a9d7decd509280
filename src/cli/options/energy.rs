//! The objective, its limits and the figures of the energy model.

use crate::Result;
use crate::energy::{Criteria, Model, Objective};

#[derive(Clone, Debug, clap::Args)]
pub struct EnergyArgs {
    /// What the chosen configuration minimises
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Choice")]
    objective: Objective,
}

impl EnergyArgs {
    pub fn load(&self) -> Result<Criteria> {
        Ok(Criteria {
            model: Model::default(),
            objective: self.objective,
            max_size: None,
            max_miss_rate: None,
        })
    }
}
