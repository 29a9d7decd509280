//! What the model records for the report. None of it is hardware: no register's next value depends on it.

use hdrhistogram::Histogram;

/// The cycle in which a beat entered the tap. It rides beside the beat and takes no bits.
pub type Born = u64;

/// Cycles from the tap to the table, one sample for each table update.
#[derive(Clone, Debug)]
pub struct Latencies {
    histogram: Histogram<u64>,
    total: u128,
    max: u64,
    /// The latest value and how often it came in a row. It is not yet in the fields above.
    run: (u64, u64),
}

impl Latencies {
    #[inline]
    fn record(&mut self, cycles: u64) {
        if cycles != self.run.0 {
            self.end_run();
            self.run.0 = cycles;
        }
        self.run.1 += 1;
    }

    fn end_run(&mut self) {
        let (cycles, count) = std::mem::take(&mut self.run);
        self.histogram.saturating_record_n(cycles, count);
        self.total += u128::from(cycles) * u128::from(count);
        self.max = self.max.max(cycles);
    }

    pub fn longest(&self) -> u64 {
        self.max.max(self.run.0)
    }

    /// The histogram, with the exact sum and maximum.
    pub fn summary(mut self) -> (Histogram<u64>, u128, u64) {
        self.end_run();
        (self.histogram, self.total, self.max)
    }
}

#[derive(Debug)]
pub struct Monitor {
    pub now: u64,
    pub latencies: Latencies,
    pub wide_beats: u64,
    pub stack_overflows: u64,
    pub l2_overflows: u64,
    pub exhausted_stamps: u64,
}

impl Monitor {
    pub fn new() -> Self {
        let histogram = Histogram::new_with_max(1 << 40, 3).expect("constant bounds");
        Self {
            now: 0,
            latencies: Latencies { histogram, total: 0, max: 0, run: (0, 0) },
            wide_beats: 0,
            stack_overflows: 0,
            l2_overflows: 0,
            exhausted_stamps: 0,
        }
    }

    /// Forgets the last observation.
    pub fn clear(&mut self) {
        self.latencies.histogram.reset();
        (self.latencies.total, self.latencies.max, self.latencies.run) = (0, 0, (0, 0));
        (self.wide_beats, self.stack_overflows, self.l2_overflows, self.exhausted_stamps) = (0, 0, 0, 0);
    }

    /// A beat's counters change at the end of this cycle.
    #[inline]
    pub fn table_updated(&mut self, born: Born) {
        self.latencies.record(self.now + 1 - born);
    }
}
