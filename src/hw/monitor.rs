//! What the model records for the report. None of it is hardware: no register's next value depends on it.

use hdrhistogram::Histogram;

/// The cycle in which a beat entered the tap. It rides beside the beat and takes no bits.
pub type Born = u64;

#[derive(Debug)]
pub struct Monitor {
    pub now: u64,
    /// Cycles from the tap to the table, one sample for each table update.
    pub latency: Histogram<u64>,
    pub latency_total: u128,
    pub latency_max: u64,
    pub wide_beats: u64,
    pub stack_overflows: u64,
    pub l2_overflows: u64,
    pub exhausted_stamps: u64,
}

impl Monitor {
    pub fn new() -> Self {
        Self {
            now: 0,
            latency: Histogram::new_with_max(1 << 40, 3).expect("constant bounds"),
            latency_total: 0,
            latency_max: 0,
            wide_beats: 0,
            stack_overflows: 0,
            l2_overflows: 0,
            exhausted_stamps: 0,
        }
    }

    /// Forgets the last observation.
    pub fn clear(&mut self) {
        self.latency.reset();
        (self.latency_total, self.latency_max) = (0, 0);
        (self.wide_beats, self.stack_overflows, self.l2_overflows, self.exhausted_stamps) = (0, 0, 0, 0);
    }

    /// A beat's counters change at the end of this cycle.
    #[inline]
    pub fn table_updated(&mut self, born: Born) {
        let cycles = self.now + 1 - born;
        self.latency.saturating_record(cycles);
        self.latency_total += u128::from(cycles);
        self.latency_max = self.latency_max.max(cycles);
    }
}
