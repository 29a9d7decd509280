//! The tuner's own energy. It is powered from the start of an observation to its end. In between, only its
//! coefficients, its advantages and its control registers are.

use std::collections::BTreeMap;
use std::ops::Add;

use super::outcome::Outcome;
use super::tiny;
use crate::area::Inventory;
use crate::energy::{CellEnergy, EnergyModel};
use crate::hw::autonomous::BLOCK;
use crate::hw::{Params, Structure};
use crate::space::Side;

const RETAINED: [Structure; 3] = [Structure::Coefficients, Structure::Advantages, Structure::Control];
/// The control's window and state, which are clocked in every cycle of an observation.
const CONTROL_BITS: u64 = 32 + 8;
/// The autonomous mode's credit and the change to it, for the two cycles that an earning takes, and its count of misses.
const CREDIT_BITS: u64 = 2 * (25 + 19) + 16;

/// In nanojoules.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OwnEnergy {
    pub srams: f64,
    pub flip_flops: f64,
    /// The switching of the combinational logic.
    pub logic: f64,
    /// Of the parts that are powered only for an observation.
    pub leakage: f64,
    /// The processor's waiting for a full tap, and the caches' leakage meanwhile.
    pub stalls: f64,
    /// The leakage of the parts that are always powered, and the autonomous mode's keeping of its accounts.
    pub standby: f64,
}

impl OwnEnergy {
    /// The part that grows with the duty cycle.
    pub fn active(&self) -> f64 {
        self.srams + self.flip_flops + self.logic + self.leakage + self.stalls
    }

    pub fn total(&self) -> f64 {
        self.active() + self.standby
    }
}

/// What the tuner did in a stretch of time, beyond what its inventory counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Tuner cycles spent clearing, observing and draining.
    pub observing: u64,
    /// Tuner cycles in which the scorer ran.
    pub scoring: u64,
    /// The references observed.
    pub references: u64,
    /// Processor cycles for which it was powered, stalls included.
    pub powered: f64,
    pub stall_cycles: u64,
    /// What the caches leaked during those stalls, in nanojoules.
    pub stall_leakage_nj: f64,
    /// The references and the live cache's misses that the autonomous mode counted, awake or asleep.
    pub credited_references: u64,
    pub credited_misses: u64,
    /// How often the ledger's flip-flops were clocked meanwhile.
    pub ledger_clocks: u64,
}

impl Work {
    /// One observation, during which the program ran for `program_cycles` and the caches leaked `cache_nj` a cycle.
    pub fn of(outcome: &Outcome, clock_ratio: u32, program_cycles: f64, cache_nj: f64) -> Self {
        let phases = outcome.phases;
        let stalls = outcome.stall_cycles as f64;
        let observing = phases.clear + phases.observe + phases.drain;
        Self {
            observing,
            scoring: phases.select,
            references: outcome.activity.references(Side::Unified),
            // The clocked model's processor may know no miss stalls, and gives data references cycles of their own.
            powered: (program_cycles + stalls)
                .max((observing + phases.select) as f64 / f64::from(clock_ratio)),
            stall_cycles: outcome.stall_cycles,
            stall_leakage_nj: stalls * cache_nj,
            ..Self::default()
        }
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            observing: self.observing + other.observing,
            scoring: self.scoring + other.scoring,
            references: self.references + other.references,
            powered: self.powered + other.powered,
            stall_cycles: self.stall_cycles + other.stall_cycles,
            stall_leakage_nj: self.stall_leakage_nj + other.stall_leakage_nj,
            credited_references: self.credited_references + other.credited_references,
            credited_misses: self.credited_misses + other.credited_misses,
            ledger_clocks: self.ledger_clocks + other.ledger_clocks,
        }
    }
}

pub struct Meter<'a> {
    model: &'a EnergyModel,
    params: Params,
    /// Leakage in one processor cycle.
    gated_nj: f64,
    retained_nj: f64,
    /// What a flip-flop costs when it is clocked, and in each structure its share of the logic.
    flip_flop_nj: f64,
    logic_nj: BTreeMap<Structure, f64>,
    /// Of each SRAM in the inventory: a read, and a write.
    access_nj: Vec<[f64; 2]>,
    work: Work,
    /// All but the leakage in standby.
    spent: OwnEnergy,
}

impl<'a> Meter<'a> {
    pub fn new(model: &'a EnergyModel, params: &Params, inventory: &Inventory) -> Self {
        let [gated_nj, retained_nj] = [false, true].map(|retained| {
            let structures =
                inventory.storage.keys().filter(|structure| RETAINED.contains(structure) == retained);
            model.assumptions.nj_per_cycle(structures.map(|&one| leakage_mw(model, inventory, one)).sum())
        });
        let arrays = inventory.srams.iter().map(|sram| model.array(sram.depth, sram.width, sram.ports));
        Self {
            model,
            params: params.clone(),
            gated_nj,
            retained_nj,
            flip_flop_nj: model.flip_flops(1).clocked_nj,
            logic_nj: inventory.storage.keys().map(|&one| (one, logic_nj(model, inventory, one))).collect(),
            access_nj: arrays.map(|each| [each.read_nj, each.write_nj]).collect(),
            work: Work::default(),
            spent: OwnEnergy::default(),
        }
    }

    /// All the work so far.
    pub fn work(&self) -> &Work {
        &self.work
    }

    /// Adds a stretch of work. The inventory counts from the tuner's creation to the end of that stretch.
    pub fn charge(&mut self, work: Work, inventory: &Inventory) {
        self.read(self.work + work, inventory);
    }

    /// Takes all the work since the tuner's creation.
    pub fn read(&mut self, work: Work, inventory: &Inventory) {
        self.work = work;
        let model = self.model;
        let accesses = (inventory.srams.iter().zip(&self.access_nj))
            .map(|(sram, [read_nj, write_nj])| sram.reads as f64 * read_nj + sram.writes as f64 * write_nj);
        // A count of references, and a 16-bit count of their blocks.
        let timer_clocks = work.credited_references * u64::from(BLOCK.ilog2())
            + work.credited_references / u64::from(BLOCK) * u64::from(u16::BITS);
        let credit_clocks =
            if self.params.tiny.is_some() { 0 } else { timer_clocks + work.credited_misses * CREDIT_BITS };
        let stalled_nj = model.assumptions.nj_per_cycle(model.assumptions.stall_mw);
        let clocks = self.clocks(inventory);
        let logic = clocks.iter().map(|&(structure, clocks)| clocks as f64 * self.logic_nj(structure));
        self.spent = OwnEnergy {
            srams: accesses.sum(),
            flip_flops: clocks.iter().map(|(_, clocks)| clocks).sum::<u64>() as f64 * self.flip_flop_nj,
            logic: logic.sum(),
            leakage: work.powered * self.gated_nj,
            stalls: work.stall_cycles as f64 * stalled_nj + work.stall_leakage_nj,
            standby: (credit_clocks + work.ledger_clocks) as f64 * self.control_bit_nj(),
        };
    }

    /// When the program has run for `cycles`, not counting the tuner's stalls.
    pub fn energy(&self, cycles: f64) -> OwnEnergy {
        let leakage = (cycles + self.work.stall_cycles as f64) * self.retained_nj;
        OwnEnergy { standby: self.spent.standby + leakage, ..self.spent }
    }

    /// What the tuner would leak on top of that if it were never switched off.
    pub fn ungated_nj(&self, cycles: f64) -> f64 {
        (cycles + self.work.stall_cycles as f64 - self.work.powered).max(0.0) * self.gated_nj
    }

    /// What the tuner spends in a processor cycle in which it is awake and the processor waits.
    pub fn idle_nj(&self, clock_ratio: u32) -> f64 {
        self.gated_nj + (self.always_clocked() * u64::from(clock_ratio)) as f64 * self.control_bit_nj()
    }

    fn logic_nj(&self, structure: Structure) -> f64 {
        self.logic_nj.get(&structure).copied().unwrap_or(0.0)
    }

    fn control_bit_nj(&self) -> f64 {
        self.flip_flop_nj + self.logic_nj(Structure::Control)
    }

    /// The control and the cycle counter.
    fn always_clocked(&self) -> u64 {
        CONTROL_BITS + u64::from(self.params.counter.0)
    }

    fn event_bits(&self) -> u64 {
        self.params.event_counters() as u64 * u64::from(self.params.counter.0)
    }

    /// The registers of the pipelines and of the result counters are taken as spread evenly over the stages, each
    /// clocked while it is busy.
    fn engine_clocks(&self, inventory: &Inventory) -> u64 {
        let extra_latency = u64::from(self.params.settings.datapath.sram_latency - 1);
        let sram_outputs: u64 =
            inventory.srams.iter().map(|sram| extra_latency * sram.width * sram.reads).sum();
        let busy = || inventory.stages.iter().filter(|stage| stage.name != "tap").map(|stage| stage.busy);
        let bits = flip_flops(inventory, Structure::Pipeline) + flip_flops(inventory, Structure::Counters);
        sram_outputs + bits.saturating_sub(self.event_bits()) * (busy().sum::<u64>() / busy().count() as u64)
    }

    /// How often the flip-flops of each structure were clocked. A cycle with references clocks one entry of each FIFO,
    /// and each reference an event counter.
    fn clocks(&self, inventory: &Inventory) -> Vec<(Structure, u64)> {
        let params = &self.params;
        let work = &self.work;
        let counter = u64::from(self.params.counter.0);
        let bits = |structure| flip_flops(inventory, structure);
        if let Some(design) = &params.tiny {
            return tiny::clocks(design, inventory, bits, work.observing, work.references);
        }
        let queue_depth = params.lines().iter().map(|line| line.queue_depth).min().unwrap_or(1);
        let pushes = work.references.min(work.observing);
        vec![
            (Structure::Pipeline, self.engine_clocks(inventory)),
            (Structure::Control, self.always_clocked() * work.observing),
            (Structure::Tap, bits(Structure::Tap) / params.tap.depth as u64 * pushes),
            (Structure::MissQueues, bits(Structure::MissQueues) / queue_depth as u64 * pushes),
            (Structure::Counters, counter * work.references),
            (Structure::Selector, bits(Structure::Selector) * work.scoring),
        ]
    }
}

fn combinational(model: &EnergyModel, inventory: &Inventory, structure: Structure) -> CellEnergy {
    let gates = inventory.logic.get(&structure).map_or(0, |terms| terms.gates(structure));
    model.combinational(gates, flip_flops(inventory, structure))
}

/// A structure's logic is taken as spread evenly over its flip-flops. This is what switches when one is clocked.
fn logic_nj(model: &EnergyModel, inventory: &Inventory, structure: Structure) -> f64 {
    // The engine's registers also drive the logic around its SRAMs.
    let driven: &[Structure] = match structure {
        Structure::Pipeline => &[structure, Structure::Stacks, Structure::L2Entries, Structure::BlankLabels],
        _ => &[structure],
    };
    let switched: f64 = driven.iter().map(|&one| combinational(model, inventory, one).clocked_nj).sum();
    switched / flip_flops(inventory, structure).max(1) as f64
}

fn flip_flops(inventory: &Inventory, structure: Structure) -> u64 {
    let srams = inventory.srams.iter().filter(|sram| sram.structure == structure);
    inventory.storage.get(&structure).unwrap_or(&0) - srams.map(|sram| sram.depth * sram.width).sum::<u64>()
}

fn leakage_mw(model: &EnergyModel, inventory: &Inventory, structure: Structure) -> f64 {
    let srams = inventory.srams.iter().filter(|sram| sram.structure == structure);
    srams.map(|sram| model.array(sram.depth, sram.width, sram.ports).leakage_mw).sum::<f64>()
        + model.flip_flops(flip_flops(inventory, structure)).leakage_mw
        + combinational(model, inventory, structure).leakage_mw
}
