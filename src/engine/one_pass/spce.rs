//! SPCE: every LRU cache of one side and one line size.
//!
//! A line's conflicts are the distinct lines of its set that were used after it, and a cache hits when they are
//! fewer than its ways. SPCE's one stack is kept here already sorted into sets, once for each set count, so that
//! the count of conflicts is a line's depth and nothing below the most ways need be kept.

use super::access::{Access, Chunk, Splitter};
use super::repeats::RepeatFilter;
use super::{Part, Tally};
use crate::space::{CacheRow, Geometry, Side};

#[derive(Clone, Copy)]
struct Entry {
    line: u64,
    /// The most conflicts at any use since the last write. Caches with no more ways than this have fetched the
    /// line again, so they hold it clean.
    clean_ways: u32,
}

/// The caches with one set count.
struct Layer {
    caches: Vec<Geometry>,
    set_mask: u64,
    depth: usize,
    stacks: Vec<Entry>,
    /// Accesses by their conflicts, up to `depth`.
    conflicts: Vec<u64>,
    /// Writes by the `clean_ways` they found. Each line made dirty is written back once, sooner or later.
    dirtyings: Vec<u64>,
}

impl Layer {
    fn new(caches: &[Geometry]) -> Self {
        let Geometry { sets, ways, .. } = caches[caches.len() - 1];
        let depth = ways as usize;
        Self {
            caches: caches.to_vec(),
            set_mask: u64::from(sets - 1),
            depth,
            stacks: vec![Entry { line: Access::NO_LINE, clean_ways: ways }; sets as usize * depth],
            conflicts: vec![0; depth + 1],
            dirtyings: vec![0; depth + 1],
        }
    }

    /// False when the access changed nothing, which it then cannot do with more sets either.
    #[inline]
    fn access(&mut self, access: Access, number: u64) -> bool {
        let line = access.line();
        let stack = &mut self.stacks[(number & self.set_mask) as usize * self.depth..][..self.depth];
        let mut carried = stack[0];
        let mut conflicts = 0;
        if carried.line == line {
            if !access.is_write() || carried.clean_ways == 0 {
                return false;
            }
        } else {
            conflicts = 1;
            for entry in &mut stack[1..] {
                std::mem::swap(&mut carried, entry);
                if carried.line == line {
                    break;
                }
                conflicts += 1;
            }
        }
        // After a miss `carried` is another line, but then no value exceeds the conflicts.
        let clean_ways = carried.clean_ways.max(conflicts);
        self.conflicts[conflicts as usize] += 1;
        self.dirtyings[clean_ways as usize] += u64::from(access.is_write());
        stack[0] = Entry { line, clean_ways: if access.is_write() { 0 } else { clean_ways } };
        true
    }
}

pub struct Spce {
    side: Side,
    filter: RepeatFilter,
    /// Fewest sets first.
    layers: Vec<Layer>,
}

impl Spce {
    /// `caches` is sorted and has one line size.
    pub fn new(side: Side, caches: &[Geometry]) -> Self {
        let layers = caches.chunk_by(|a, b| a.sets == b.sets).map(Layer::new).collect();
        Self { side, filter: RepeatFilter::new(caches[0].line, caches[0].sets), layers }
    }
}

impl Part for Spce {
    fn consume(&mut self, chunk: &Chunk) {
        for (access, number) in self.filter.apply(chunk.accesses(self.side)) {
            for layer in &mut self.layers {
                if !layer.access(access, number) {
                    break;
                }
            }
        }
    }

    fn report(&self, _: &Splitter, tally: &mut Tally) {
        for layer in &self.layers {
            tally.caches.extend(layer.caches.iter().map(|&cache| CacheRow {
                side: self.side,
                cache,
                misses: layer.conflicts[cache.ways as usize..].iter().sum(),
                writebacks: layer.dirtyings[cache.ways as usize..].iter().sum(),
            }));
        }
    }
}
