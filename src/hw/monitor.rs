//! What the model records for the report. None of it is hardware: no register's next value depends on it.

use hdrhistogram::Histogram;

use super::beats::{Arrival, StallCause};

/// Cycles from the tap to the table, one sample for each table update.
#[derive(Clone, Debug)]
pub struct Latencies {
    histogram: Histogram<u64>,
    total: u128,
    max: u64,
    /// The latest value and how often it came in a row. It is not yet in the fields above.
    run: (u64, u64),
}

impl Default for Latencies {
    fn default() -> Self {
        Self {
            histogram: Histogram::new_with_max(1 << 40, 3).expect("constant bounds"),
            total: 0,
            max: 0,
            run: (0, 0),
        }
    }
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

#[derive(Clone, Debug, Default)]
pub struct Monitor {
    pub now: u64,
    pub latencies: Latencies,
    /// The cycles in which the processor was held, for each cause.
    pub stalls: [u64; StallCause::ALL.len()],
    /// The references that lost a beat, for each cause.
    pub drops: [u64; StallCause::ALL.len()],
    /// The fetch and the data reference in progress have lost a beat.
    damaged: [bool; 2],
    /// The beats that an engine dropped because it was busy.
    pub dropped_beats: u64,
    pub wide_beats: u64,
    pub stack_overflows: u64,
    pub l2_overflows: u64,
    pub exhausted_stamps: u64,
}

impl Monitor {
    /// Forgets the last observation.
    pub fn clear(&mut self) {
        self.latencies.histogram.reset();
        self.latencies.total = 0;
        self.latencies.max = 0;
        self.latencies.run = (0, 0);
        self.stalls.fill(0);
        self.drops.fill(0);
        self.damaged.fill(false);
        self.dropped_beats = 0;
        self.wide_beats = 0;
        self.stack_overflows = 0;
        self.l2_overflows = 0;
        self.exhausted_stamps = 0;
    }

    /// The references that have lost a beat.
    pub fn dropped(&self) -> u64 {
        self.drops.iter().sum()
    }

    /// A beat of one side met a tap that may drop it. A reference counts once, however many of its beats are lost.
    #[inline]
    pub fn beat_offered(&mut self, side: usize, continues: bool, lost_to: Option<StallCause>) {
        let damaged = &mut self.damaged[side];
        *damaged &= continues;
        if let Some(cause) = lost_to {
            self.drops[cause.index()] += u64::from(!*damaged);
            *damaged = true;
        }
    }

    /// A beat's counters change at the end of this cycle.
    #[inline]
    pub fn table_updated(&mut self, arrival: Arrival) {
        self.latencies.record(self.now + 1 - arrival);
    }
}
