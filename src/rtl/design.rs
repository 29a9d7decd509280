//! What software must know about one tuner.

use serde::Serialize;

use crate::Result;
use crate::area::Inventory;
use crate::energy::{Criteria, Objective};
use crate::hw::regmap::{self, REGISTERS, Register};
use crate::sim::bench::Bench;
use crate::sim::ledger::Terms;
use crate::sim::setup::{promise, setup};
use crate::sim::{HwConfig, Live, TapMode, share_cpi};
use crate::space::{Configuration, Side, Space};

/// What software must know about one tuner.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// The caches of each configuration. Where the sides have the same ones, a position here is an index in the
    /// registers and on the pins.
    pub configurations: Vec<Configuration>,
    /// What the tuner chooses for, in the order in which its registers and pins number them.
    pub sides: Vec<DesignSide>,
    /// The register writes, as offset and value, that give a tuner its coefficients and mode after reset.
    pub setup: Vec<(u8, u32)>,
    /// The further writes that make the autonomous mode keep its promise against the home caches.
    pub promise: Vec<(u8, u32)>,
    /// What the register `FEATURES` reads.
    pub features: u32,
    /// What the register `DESIGN` reads.
    pub hash: u32,
    /// The bits in all its flip-flops and memories.
    pub storage_bits: u64,
    /// The part of those that is in SRAM.
    pub sram_bits: u64,
    /// What the user should know about the coefficients.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// One cache, or one hierarchy, that a tuner chooses for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DesignSide {
    /// The references that it serves. A hierarchy is unified.
    pub side: Side,
    /// Its configurations, by their indices.
    pub configurations: Vec<Configuration>,
    /// The index of the configuration in which it starts.
    pub home: usize,
}

fn sides(space: &Space, home: &Live) -> Result<Vec<DesignSide>> {
    let homes = space.tuned_sides().iter().zip(home.indices_for("the option `home`", space)?);
    Ok(homes
        .map(|(&side, home)| DesignSide { side, configurations: space.configurations_of(side), home })
        .collect())
}

fn exclusions(space: &Space, criteria: &Criteria) -> Option<String> {
    let (missing, all) = criteria.without_figures(space);
    if missing > 0 && criteria.objective != Objective::Time {
        return Some(format!(
            "the coefficients rule out {missing} of {all} configurations, for want of energy figures; see the option `energy`"
        ));
    }
    let none_fits = criteria.selection(space).weights.iter().all(|weights| !weights.allowed);
    none_fits.then(|| {
        "no configuration is within the option `max_size`, so the tuner will never choose one".into()
    })
}

impl Design {
    /// With no `home`, the caches start as the largest.
    pub(crate) fn with_home(
        space: &Space,
        hardware: &HwConfig,
        criteria: &Criteria,
        tap: TapMode,
        home: Option<&Live>,
    ) -> Result<Self> {
        let mut criteria = criteria.clone();
        let cpi_warning = share_cpi(&mut hardware.clone(), &mut criteria);
        criteria.check(space)?;
        let mut bench = Bench::new(hardware.build(space)?, None);
        let inventory = Inventory::of(&bench.tuner);
        let mut setup = setup(space, hardware, &criteria)?;
        for (offset, value) in &mut setup {
            if *offset == regmap::MODE && tap == TapMode::Drop {
                *value |= regmap::MODE_DROP;
            }
        }
        let sides = sides(space, home.unwrap_or(&Live::Largest))?;
        let homes = Vec::from_iter(sides.iter().map(|side| side.home));
        let promise = promise(space, hardware, &criteria.selection(space), &homes, Terms::default())?;
        Ok(Self {
            configurations: space.configurations(),
            sides,
            promise: promise.map(|(_, writes)| writes).unwrap_or_default(),
            setup,
            features: bench.read(regmap::FEATURES)?,
            hash: bench.read(regmap::DESIGN)?,
            storage_bits: inventory.storage_bits(),
            sram_bits: inventory.sram_bits(),
            warnings: cpi_warning.into_iter().chain(exclusions(space, &criteria)).collect(),
        })
    }

    /// Whether it has the autonomous mode.
    pub fn is_autonomous(&self) -> bool {
        self.features & regmap::FEATURES_AUTONOMOUS != 0
    }

    /// The registers that it has.
    pub fn registers(&self) -> impl Iterator<Item = &'static Register> {
        REGISTERS.iter().filter(|register| register.exists_with(self.features))
    }
}
