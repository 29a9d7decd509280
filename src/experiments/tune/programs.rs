//! Hands out the references of several traces, one trace after another. The baselines see each batch first.

use super::baselines::Feed;
use crate::sim::processor::LAST_CYCLE;
use crate::trace::{Kind, Step, Trace};
use crate::{Error, Result};

/// A reference in its place among the programs.
#[derive(Clone, Copy, Debug)]
pub struct Issued {
    /// If the traces have timing, each begins in the cycle after the last one's end.
    pub step: Step,
    /// The number of its trace.
    pub program: usize,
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
    /// The cycle after the last reference of the earlier batches.
    earlier_end: u64,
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

    /// Takes all the references that have been read and not yet taken, which are of one program.
    pub fn take_many(&mut self) -> Result<Option<(usize, &[Step])>> {
        let program = self.peek()?.map(|issued| issued.program);
        let first = std::mem::replace(&mut self.next, self.steps.len());
        Ok(program.map(|program| (program, &self.steps[first..])))
    }

    /// Leaves no steps at the end of the last trace, or of one that was interrupted.
    #[cold]
    fn load(&mut self) -> Result<()> {
        (self.earlier_end, self.next) = (self.now(), 0);
        self.steps.clear();
        while let Some(trace) = self.traces.get_mut(self.program).filter(|_| self.steps.is_empty()) {
            let Some(batch) = trace.next_batch()? else {
                self.program = if trace.summary().partial { self.traces.len() } else { self.program + 1 };
                self.start = None;
                continue;
            };
            if batch.uncached.is_empty() && !batch.is_timed() {
                let step = |&reference| Step { reference, cycle: None, cached: true };
                self.steps.extend(batch.references.iter().map(step));
            } else {
                self.steps.extend(batch.all_steps());
            }
            let (Some(first), Some(last)) = (self.steps.first(), self.steps.last()) else { continue };
            if *self.timed.get_or_insert(batch.is_timed()) != batch.is_timed() {
                let cause =
                    "traces with their own cycle timing cannot run in a row with traces that have none";
                return Err(Error::input(trace.summary().name, cause));
            }
            let mut shift = 0;
            if let (Some(first), Some(last)) = (first.cycle, last.cycle) {
                let (own, in_run) = *self.start.get_or_insert((first, self.earlier_end));
                if (last - own).saturating_add(in_run) > LAST_CYCLE {
                    let place = format!("{}, cycle {last}", trace.summary().name);
                    return Err(Error::input(place, "is more than 2^52 cycles after the first"));
                }
                shift = in_run.wrapping_sub(own);
                self.steps
                    .iter_mut()
                    .flat_map(|step| &mut step.cycle)
                    .for_each(|cycle| *cycle = cycle.wrapping_add(shift));
            }
            self.has_fetches =
                self.has_fetches || self.steps.iter().any(|step| step.reference.kind == Kind::Fetch);
            (self.baselines)(batch, shift)?;
        }
        Ok(())
    }
}
