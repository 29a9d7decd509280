//! The engines that evaluate many configurations at once.
//!
//! A splitter turns references into chunks of line accesses. The space is cut, by line size and side, into parts
//! that share no state, and each part consumes every chunk.

mod access;
mod coverage;
mod directory;
mod fifo;
mod repeats;
mod spce;
mod uspacs;
mod vector;

use std::sync::Arc;

pub use fifo::Prediction;
pub use vector::InstructionSet;

use self::access::{Chunk, Splitter, Streams};
use self::fifo::Fifo;
use self::spce::Spce;
use self::uspacs::Uspacs;
use super::pool::broadcast;
use crate::space::{CacheRow, Geometry, HierarchyRow, Policy, Results, Shape, SingleLevel};
use crate::trace::{Batch, Reference};

trait Part: Send {
    fn consume(&mut self, chunk: &Chunk);

    fn report(&self, splitter: &Splitter, tally: &mut Tally);
}

/// The parts' results, in no order.
#[derive(Default)]
struct Tally {
    caches: Vec<CacheRow>,
    hierarchies: Vec<HierarchyRow>,
    prediction: Option<Prediction>,
}

pub struct OnePass {
    splitter: Box<Splitter>,
    parts: Vec<Box<dyn Part>>,
}

impl OnePass {
    /// The error says why the space is not covered.
    pub fn new(shape: &Shape, instructions: InstructionSet) -> Result<Self, String> {
        coverage::check(shape)?;
        let (splitter, parts) = match shape {
            Shape::Single(level) => {
                let streams = if level.unified { Streams::Unified } else { Streams::Split };
                (Splitter::new(level.caches[0].line, streams), single_level_parts(level))
            }
            Shape::Two(levels) => {
                let pieces = levels.groups.iter().flat_map(uspacs::pieces);
                let parts = pieces.map(|piece| boxed(Uspacs::new(piece, instructions))).collect();
                (Splitter::new(levels.groups[0].line(), Streams::Interleaved), parts)
            }
        };
        Ok(Self { splitter: Box::new(splitter), parts })
    }

    pub fn feed(&mut self, references: &[Reference]) {
        self.splitter.split(references, |chunk| self.parts.iter_mut().for_each(|part| part.consume(&chunk)));
    }

    pub fn feed_all(&mut self, batches: impl Iterator<Item = Arc<Batch>>, threads: usize) {
        broadcast(
            &mut self.parts,
            threads,
            |part, chunk| part.consume(chunk),
            |publish| {
                for batch in batches {
                    self.splitter.split(&batch.references, |chunk| publish(Arc::new(chunk)));
                }
                publish(Arc::new(self.splitter.take()));
            },
        );
    }

    /// The results of all that has been fed. Feeding can go on afterwards.
    pub fn results(&mut self) -> (Results, Option<Prediction>) {
        let rest = self.splitter.take();
        let mut tally = Tally::default();
        for part in &mut self.parts {
            part.consume(&rest);
            part.report(&self.splitter, &mut tally);
        }
        let Tally { mut caches, mut hierarchies, prediction } = tally;
        caches.sort_by_key(|row| (row.side, row.cache));
        hierarchies.sort_by_key(|row| row.hierarchy);
        (
            if caches.is_empty() { Results::Hierarchies(hierarchies) } else { Results::Caches(caches) },
            prediction,
        )
    }
}

fn boxed(part: impl Part + 'static) -> Box<dyn Part> {
    Box::new(part)
}

fn single_level_parts(level: &SingleLevel) -> Vec<Box<dyn Part>> {
    let mut parts = Vec::new();
    for caches in level.by_line() {
        // With one way there is no choice of victim, so FIFO is LRU.
        let (lru, fifo): (Vec<Geometry>, Vec<Geometry>) =
            caches.iter().partition(|cache| level.policy == Policy::Lru || cache.ways == 1);
        for &side in level.sides() {
            parts.extend((!lru.is_empty()).then(|| boxed(Spce::new(side, &lru))));
            parts.extend(Fifo::covering(side, &fifo).into_iter().map(boxed));
        }
    }
    parts
}
