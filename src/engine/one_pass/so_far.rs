//! Results in the middle of a trace.

use super::{OnePass, Tally};
use crate::space::Results;

impl OnePass {
    pub fn results_so_far(&mut self) -> Results {
        let (rest, mut tally) = (self.splitter.take(), Tally::default());
        for part in &mut self.parts {
            part.consume(&rest);
            part.report(&self.splitter, &mut tally);
        }
        let Tally { mut caches, mut hierarchies, .. } = tally;
        caches.sort_by_key(|row| (row.side, row.cache));
        hierarchies.sort_by_key(|row| row.hierarchy);
        if caches.is_empty() { Results::Hierarchies(hierarchies) } else { Results::Caches(caches) }
    }
}
