//! The reference: every configuration is simulated by itself, in the plainest way.

mod cache;
mod hierarchy;

pub use cache::DirectCache;
pub use hierarchy::DirectHierarchy;

use crate::space::{CacheRow, Results, Shape, Side};
use crate::trace::{Kind, Reference};

pub enum Direct {
    Caches(Vec<(Side, DirectCache)>),
    Hierarchies(Vec<DirectHierarchy>),
}

impl Direct {
    pub fn new(shape: &Shape) -> Self {
        match shape {
            Shape::Single(level) => {
                let of_side = |&side| {
                    level.caches.iter().map(move |&cache| (side, DirectCache::new(cache, level.policy)))
                };
                Self::Caches(level.sides().iter().flat_map(of_side).collect())
            }
            Shape::Two(levels) => Self::Hierarchies(levels.hierarchies().map(DirectHierarchy::new).collect()),
        }
    }

    pub fn feed(&mut self, references: &[Reference]) {
        match self {
            Self::Caches(caches) => {
                for (side, cache) in caches {
                    let seen = references.iter().filter(|reference| sees(*side, reference.kind));
                    seen.for_each(|&reference| cache.access(reference));
                }
            }
            Self::Hierarchies(hierarchies) => {
                for hierarchy in hierarchies {
                    references.iter().for_each(|&reference| hierarchy.access(reference));
                }
            }
        }
    }

    pub fn finish(self) -> Results {
        match self {
            Self::Caches(caches) => {
                let row = |(side, mut cache): (Side, DirectCache)| {
                    cache.flush();
                    let (misses, writebacks) = (cache.misses(), cache.writebacks());
                    CacheRow { side, cache: cache.geometry(), misses, writebacks }
                };
                Results::Caches(caches.into_iter().map(row).collect())
            }
            Self::Hierarchies(hierarchies) => {
                let row = |mut hierarchy: DirectHierarchy| {
                    hierarchy.flush();
                    hierarchy.counts()
                };
                Results::Hierarchies(hierarchies.into_iter().map(row).collect())
            }
        }
    }
}

fn sees(side: Side, kind: Kind) -> bool {
    side == Side::Unified || (side == Side::Instr) == (kind == Kind::Fetch)
}
