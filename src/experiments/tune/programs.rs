//! Hands out the references of several traces, one trace after another. The baselines see each batch first.

use std::sync::Arc;

use super::baselines::Feed;
use crate::sim::processor::LAST_CYCLE;
use crate::trace::{Batch, Kind, Step, Trace};
use crate::{Error, Result};

/// A reference in its place among the programs.
#[derive(Clone, Copy, Debug)]
pub struct Issued {
    /// If the traces have timing, each begins in the cycle after the last one's end.
    pub step: Step,
    /// The number of its trace.
    pub program: usize,
}

/// A batch of one program.
pub struct Part {
    pub batch: Arc<Batch>,
    /// Turns its cycles into those of the whole run, by a wrapping addition.
    shift: u64,
    pub program: usize,
}

impl Part {
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        let shifted =
            |step: Step| Step { cycle: step.cycle.map(|cycle| cycle.wrapping_add(self.shift)), ..step };
        self.batch.all_steps().map(shifted)
    }
}

pub struct Programs<'t> {
    traces: &'t mut [Trace],
    baselines: Feed<'t>,
    program: usize,
    steps: Vec<Step>,
    next: usize,
    /// Whether the traces have timing, once that is known.
    timed: Option<bool>,
    /// The cycle of the present trace's first reference, by its own timing and in the whole run.
    start: Option<(u64, u64)>,
    /// The cycle after the last reference of the earlier batches, and of the last one read.
    earlier_end: u64,
    end: u64,
    has_fetches: bool,
}

impl<'t> Programs<'t> {
    pub fn new(traces: &'t mut [Trace], baselines: Feed<'t>) -> Self {
        Self {
            traces,
            baselines,
            program: 0,
            steps: Vec::new(),
            next: 0,
            timed: None,
            start: None,
            earlier_end: 0,
            end: 0,
            has_fetches: false,
        }
    }

    /// The cycle after the last reference handed out, in traces that have timing.
    pub fn now(&self) -> u64 {
        self.steps[..self.next].last().and_then(|step| step.cycle).map_or(self.earlier_end, |cycle| cycle + 1)
    }

    /// Whether any batch so far has had a fetch.
    pub fn has_fetches(&self) -> bool {
        self.has_fetches
    }

    /// The next reference, which stays the next until [`take`](Self::take).
    #[inline]
    pub fn peek(&mut self) -> Result<Option<Issued>> {
        if self.next == self.steps.len() {
            self.load()?;
        }
        Ok(self.steps.get(self.next).map(|&step| Issued { step, program: self.program }))
    }

    #[inline]
    pub fn take(&mut self) -> Result<Option<Issued>> {
        let issued = self.peek()?;
        self.next += usize::from(issued.is_some());
        Ok(issued)
    }

    /// Leaves no steps at the end.
    #[cold]
    fn load(&mut self) -> Result<()> {
        (self.earlier_end, self.next) = (self.end, 0);
        self.steps.clear();
        if let Some(part) = self.next_part()? {
            self.steps.extend(part.steps());
        }
        self.has_fetches =
            self.has_fetches || self.steps.iter().any(|step| step.reference.kind == Kind::Fetch);
        Ok(())
    }

    /// The next batch, for a caller that uses nothing else. There is none after the last trace, or one that was
    /// interrupted.
    pub fn next_part(&mut self) -> Result<Option<Part>> {
        while let Some(trace) = self.traces.get_mut(self.program) {
            let Some(batch) = trace.next_batch()? else {
                self.program = if trace.summary().partial { self.traces.len() } else { self.program + 1 };
                self.start = None;
                continue;
            };
            let Some(first) = batch.all_steps().next() else { continue };
            if *self.timed.get_or_insert(batch.is_timed()) != batch.is_timed() {
                let cause =
                    "traces with their own cycle timing cannot run in a row with traces that have none";
                return Err(Error::input(trace.summary().name, cause));
            }
            let mut shift = 0;
            if let Some(first) = first.cycle {
                let ending = batch.steps(batch.references.len().saturating_sub(1)..batch.references.len());
                let last = ending.last().and_then(|step| step.cycle).unwrap_or(first);
                let (own, in_run) = *self.start.get_or_insert((first, self.end));
                if (last - own).saturating_add(in_run) > LAST_CYCLE {
                    let place = format!("{}, cycle {last}", trace.summary().name);
                    return Err(Error::input(place, "is more than 2^52 cycles after the first"));
                }
                (shift, self.end) = (in_run.wrapping_sub(own), last - own + in_run + 1);
            }
            (self.baselines)(Arc::clone(&batch), shift)?;
            return Ok(Some(Part { batch, shift, program: self.program }));
        }
        Ok(None)
    }
}
