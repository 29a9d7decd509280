//! Hands out a trace in stretches that are measured in references or in processor cycles.

use std::ops::Range;
use std::sync::Arc;

use crate::Result;
use crate::trace::{Batch, Kind, Trace};

/// `cpi` is kept in thousandths.
const CYCLE: u64 = 1000;

pub struct Feed<'t> {
    trace: &'t mut Trace,
    batch: Arc<Batch>,
    next: usize,
    ended: bool,
    cpi: u64,
    has_fetches: bool,
    /// The cycle after the last reference handed out, in a trace that has timing.
    now: Option<u64>,
}

impl<'t> Feed<'t> {
    pub fn new(trace: &'t mut Trace, cpi: u32) -> Self {
        Self {
            trace,
            batch: Arc::default(),
            next: 0,
            ended: false,
            cpi: cpi.into(),
            has_fetches: false,
            now: None,
        }
    }

    pub fn has_more(&mut self) -> Result<bool> {
        while !self.ended && self.next == self.batch.references.len() {
            match self.trace.next_batch()? {
                Some(batch) => (self.batch, self.next) = (batch, 0),
                None => self.ended = true,
            }
            self.has_fetches =
                self.has_fetches || self.batch.references.iter().any(|one| one.kind == Kind::Fetch);
        }
        Ok(!self.ended)
    }

    /// The next `count` references, or as many as are left.
    pub fn references(
        &mut self,
        mut count: u64,
        mut take: impl FnMut(&Batch, Range<usize>) -> Result<()>,
    ) -> Result<()> {
        while count > 0 && self.has_more()? {
            let length = count.min((self.batch.references.len() - self.next) as u64);
            take(&self.batch.clone(), self.advance(length as usize))?;
            count -= length;
        }
        Ok(())
    }

    /// The references of the next `cycles` processor cycles: by the trace's own timing, or else a fetch and then a data
    /// reference in each cycle, as the clocked model's processor issues them.
    pub fn cycles(&mut self, cycles: u64, mut take: impl FnMut(&Batch, Range<usize>)) -> Result<()> {
        let (mut left, mut after_fetch, mut end) = (cycles * CYCLE, false, None);
        while self.has_more()? {
            let batch = self.batch.clone();
            let in_time = |&index: &usize| {
                if let Some(&stamp) = batch.cycles.get(index) {
                    return stamp < *end.get_or_insert(self.now.unwrap_or(stamp).saturating_add(cycles));
                }
                let is_fetch = batch.references[index].kind == Kind::Fetch;
                let cost = match (is_fetch || !self.has_fetches, after_fetch) {
                    (true, _) => self.cpi,
                    (false, true) => 0,
                    (false, false) => CYCLE,
                };
                let issued = cost == 0 || left > 0;
                (left, after_fetch) = (left.saturating_sub(cost), is_fetch);
                issued
            };
            let length = (self.next..batch.references.len()).take_while(in_time).count();
            take(&batch, self.advance(length));
            if self.next < batch.references.len() {
                break;
            }
        }
        Ok(())
    }

    fn advance(&mut self, length: usize) -> Range<usize> {
        let range = self.next..self.next + length;
        self.next = range.end;
        let last = self.batch.cycles.get(range.clone()).and_then(<[u64]>::last);
        self.now = last.map(|stamp| stamp.saturating_add(1)).or(self.now);
        range
    }
}
