//! A strategy's course through the trace, in a bounded number of samples.

const MOST_SAMPLES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// From the start of the trace.
    pub references: u64,
    pub energy_nj: f64,
    /// Bytes in all the caches that served the last of those references.
    pub size: u64,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    pub samples: Vec<Sample>,
    /// References from one sample to the next; it doubles whenever there are too many.
    stride: u64,
}

impl Timeline {
    pub fn new(stride: u64) -> Self {
        Self { samples: Vec::new(), stride }
    }

    pub fn due(&self) -> u64 {
        (self.samples.len() as u64 + 1) * self.stride
    }

    /// Takes the sample that is due, or the last of the trace.
    pub fn push(&mut self, sample: Sample) {
        self.samples.push(sample);
        if self.samples.len() == MOST_SAMPLES {
            self.samples = self.samples.iter().copied().skip(1).step_by(2).collect();
            self.stride *= 2;
        }
    }
}
