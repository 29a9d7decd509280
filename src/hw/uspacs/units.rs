//! The engine: hierarchy units that are all fed the same beats in the same cycle, and their counters.

use super::hierarchy_table::HierarchyTable;
use super::hierarchy_unit::HierarchyUnit;
use super::params::HierarchyParams;
use crate::hw::beats::{EngineInputs, StallCause};
use crate::hw::cells::Clocked;
use crate::hw::control::Clear;
use crate::hw::datapath::Elaborated;
use crate::hw::monitor::Monitor;
use crate::hw::probe::Probe;
use crate::hw::structure::Structure;

#[derive(Clone, Debug, Clocked)]
pub struct Uspacs {
    units: Vec<HierarchyUnit>,
    pub table: HierarchyTable,
}

impl Uspacs {
    /// Refuses if the host does not grant the memory for its SRAMs.
    pub fn try_new(params: &[HierarchyParams]) -> Elaborated<Self> {
        let first_line = |unit: usize| params[..unit].iter().map(|unit| unit.groups.len()).sum();
        let units =
            params.iter().enumerate().map(|(unit, params)| HierarchyUnit::new(params, first_line(unit)));
        Ok(Self { units: units.collect::<Elaborated<_>>()?, table: HierarchyTable::new(params) })
    }

    /// Why it takes no beat in this cycle, if it takes none.
    #[inline]
    pub fn stall(&self) -> Option<StallCause> {
        self.units.iter().filter_map(HierarchyUnit::stall).max()
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        self.units.iter().any(HierarchyUnit::is_busy)
    }

    pub fn is_idle(&self) -> bool {
        self.units.iter().all(HierarchyUnit::is_idle)
    }

    /// Returns the enables of the event counters.
    #[inline(always)]
    pub fn step(&mut self, inputs: &EngineInputs, monitor: &mut Monitor) -> u16 {
        self.units.iter_mut().fold(0, |events, unit| events | unit.step(inputs, &mut self.table, monitor))
    }

    pub fn probe(&self, probe: &mut dyn Probe, clear: Clear) {
        self.units.iter().enumerate().for_each(|(index, unit)| unit.probe(probe, index, &self.table, clear));
        probe.structure(Structure::Counters, |probe| self.table.probe(probe));
    }
}
