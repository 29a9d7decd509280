//! The figures for the processor and its memory, which no table gives.

use serde::Serialize;

/// The defaults stand for a 45 nm in-order embedded core with 32-bit low-power DRAM.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Assumptions {
    pub clock_mhz: f64,
    /// Cycles for each instruction when every reference hits.
    pub base_cpi: f64,
    /// What the processor draws while it waits for a miss.
    pub stall_mw: f64,
    /// What an L1 miss waits for the L2.
    pub l2_cycles: f64,
    /// From a request to its first data.
    pub memory_latency_ns: f64,
    pub memory_bytes_per_ns: f64,
    /// For each line read or written, whatever its length.
    pub memory_access_nj: f64,
    pub memory_byte_nj: f64,
    /// For one flip-flop in a cycle in which it is clocked.
    pub flip_flop_fj: f64,
    /// How many SRAM bits leak as much as one flip-flop.
    pub flip_flop_leakage_ratio: f64,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            clock_mhz: 500.0,
            base_cpi: 1.0,
            stall_mw: 10.0,
            l2_cycles: 4.0,
            memory_latency_ns: 60.0,
            memory_bytes_per_ns: 2.0,
            memory_access_nj: 2.0,
            memory_byte_nj: 0.16,
            flip_flop_fj: 3.0,
            flip_flop_leakage_ratio: 4.0,
        }
    }
}

impl Assumptions {
    /// The length of a processor cycle.
    pub fn cycle_ns(&self) -> f64 {
        1e3 / self.clock_mhz
    }

    /// The energy that a steady power takes in one processor cycle.
    pub fn nj_per_cycle(&self, milliwatts: f64) -> f64 {
        milliwatts / self.clock_mhz
    }

    /// The energy to move one line to or from memory.
    pub fn memory_nj(&self, line: u32) -> f64 {
        self.memory_access_nj + self.memory_byte_nj * f64::from(line)
    }

    /// The stall for a line from memory: the processor waits for all of it.
    pub fn fill_cycles(&self, line: u32) -> f64 {
        self.memory_latency_ns / self.cycle_ns() + self.writeback_cycles(line)
    }

    /// The stall for a line to memory: a write buffer hides the latency, but the bus is held.
    pub fn writeback_cycles(&self, line: u32) -> f64 {
        f64::from(line) / self.memory_bytes_per_ns / self.cycle_ns()
    }
}
