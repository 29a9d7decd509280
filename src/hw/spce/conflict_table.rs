//! The conflict table of all stack units: a miss counter for each cache and, where the cache writes back, a
//! write-back counter. They share one counter RAM, in which the miss counters come first.

use super::params::StackParams;
use crate::hw::cells::{Clocked, CounterRam};
use crate::hw::layers::CacheName;
use crate::hw::probe::Probe;
use crate::hw::regmap::Column;

/// The counter RAM's path from the gated domain.
const RTL_PATH: &str = "g_spce.u_spce.u_table.u_counters";

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(rows, written_rows))]
pub struct ConflictTable {
    /// A row is one cache. The instruction side's rows come first.
    rows: usize,
    /// The rows with a write-back counter, which stands this many places after their miss counter.
    written_rows: usize,
    pub counters: CounterRam,
}

impl ConflictTable {
    pub fn new(units: &[StackParams]) -> Self {
        let rows = units.iter().map(|unit| unit.caches.len()).sum();
        let written_rows = units.iter().filter(|unit| unit.writes_back).map(|unit| unit.caches.len()).sum();
        Self { rows, written_rows, counters: CounterRam::new(rows + written_rows, units[0].counter) }
    }

    /// The place of a counter in the RAM, if it exists.
    pub fn index(&self, row: usize, column: Column) -> Option<usize> {
        match column {
            Column::Misses if row < self.rows => Some(row),
            Column::Writebacks if (self.rows - self.written_rows..self.rows).contains(&row) => {
                Some(row + self.written_rows)
            }
            _ => None,
        }
    }

    pub fn read(&mut self, row: usize, column: Column) {
        self.counters.read(self.index(row, column));
    }

    pub fn count_read(&self) -> Option<u64> {
        self.counters.count_read()
    }

    pub fn peek(&self, row: usize, column: Column) -> u64 {
        self.index(row, column).map_or(0, |index| self.counters.peek(index))
    }

    /// Counts in the rows from `first_row` on, which have a bit each.
    #[inline]
    pub fn count(&mut self, first_row: usize, misses: u64, dirtied: u64) {
        if misses != 0 {
            self.counters.count(first_row, misses);
        }
        if dirtied != 0 {
            self.counters.count(first_row + self.written_rows, dirtied);
        }
    }

    /// Lists one unit's counters under the names of its caches.
    pub fn probe_unit(&self, probe: &mut dyn Probe, unit: &StackParams, first_row: usize) {
        for (name, column) in [("misses", Column::Misses), ("writebacks", Column::Writebacks)] {
            let Some(first) = self.index(first_row, column) else { continue };
            probe.module(name, |probe| {
                for (index, &cache) in (first..).zip(&unit.caches) {
                    self.counters.probe_view(
                        probe,
                        index,
                        format_args!("cache_{}", CacheName(cache)),
                        RTL_PATH,
                    );
                }
            });
        }
    }
}
