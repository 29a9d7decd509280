//! SPCE: one stack unit for each side and line size, all fed the same beats in the same cycle, and their table.

use super::conflict_table::ConflictTable;
use super::params::StackParams;
use super::stack_unit::StackUnit;
use super::verdict::Effects;
use crate::hw::beats::EngineInputs;
use crate::hw::cells::{Clocked, Reg, Width};
use crate::hw::control::Clear;
use crate::hw::datapath::Elaborated;
use crate::hw::monitor::Monitor;
use crate::hw::probe::Probe;
use crate::hw::regmap::Event;
use crate::hw::structure::Structure;

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(full_rate, may_mislead))]
pub struct Spce {
    units: Vec<StackUnit>,
    pub table: ConflictTable,
    /// A stack has overflowed since the clear. It is kept only if that can make some eviction a false one.
    overflowed: Reg<bool>,
    may_mislead: bool,
    /// Every stack is one row, so no unit need be asked whether it is ready.
    full_rate: bool,
}

impl Spce {
    pub fn new(units: &[StackParams]) -> Elaborated<Self> {
        Ok(Self {
            units: units.iter().map(StackUnit::try_new).collect::<Elaborated<_>>()?,
            table: ConflictTable::new(units),
            overflowed: Reg::default(),
            may_mislead: units.iter().any(|unit| unit.overflow_proof() < unit.caches.len()),
            full_rate: units.iter().all(|unit| unit.rows == 1),
        })
    }

    #[inline]
    pub fn ready(&self) -> bool {
        self.full_rate || self.units.iter().all(StackUnit::ready)
    }

    pub fn is_busy(&self) -> bool {
        self.units.iter().any(StackUnit::is_busy)
    }

    pub fn is_idle(&self) -> bool {
        self.units.iter().all(StackUnit::is_idle)
    }

    /// The verdict of this cycle proves that the row's cache evicts a line.
    #[inline]
    pub fn evicts(&self, mut row: usize) -> bool {
        for unit in &self.units {
            if row < unit.params().caches.len() {
                return unit.effects().is_some_and(|effects| effects.evicts >> row & 1 == 1)
                    && (!self.overflowed.q() || row < unit.params().overflow_proof());
            }
            row -= unit.params().caches.len();
        }
        false
    }

    #[inline]
    pub fn step(&mut self, inputs: &EngineInputs, monitor: &mut Monitor) -> u16 {
        let &EngineInputs { ref beats, clear, full_sets_only } = inputs;
        let (mut first_row, mut overflows) = (0, 0);
        for unit in &mut self.units {
            if let Some(Effects { misses, evicts, dirtied }) = unit.step(beats, clear) {
                let counted = if full_sets_only { evicts | !misses } else { !0 };
                self.table.count(first_row, counted & misses, counted & dirtied);
                monitor.table_updated(unit.verdict().arrival);
                overflows += u64::from(unit.verdict().overflow);
            }
            first_row += unit.params().caches.len();
        }
        *self.overflowed.d() = self.may_mislead & clear.is_none() & (*self.overflowed.q() | (overflows > 0));
        monitor.stack_overflows += overflows;
        Event::StackOverflows.when(overflows > 0)
    }

    pub fn probe(&self, probe: &mut dyn Probe, clear: Clear) {
        let mut first_row = 0;
        for (index, unit) in self.units.iter().enumerate() {
            let params = unit.params();
            let name = format_args!("{}_line{}", params.side.name(), params.caches[0].line);
            probe.scope(name, format_args!("g_unit[{index}].u_unit"), |probe| {
                unit.probe(probe, clear);
                probe.module("table", |probe| self.table.probe_unit(probe, params, first_row));
            });
            first_row += params.caches.len();
        }
        probe.reg("overflowed_q", Width(self.may_mislead.into()), *self.overflowed.q());
        probe.instance("u_table", |probe| {
            probe.storage("counters", Structure::Counters, |probe| self.table.counters.probe(probe))
        });
    }
}
