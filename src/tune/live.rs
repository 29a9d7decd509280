//! A configurable cache that runs the trace.

use super::menu::Menu;
use super::spend::Spend;
use crate::energy::Counts;
use crate::engine::{DirectCache, DirectHierarchy};
use crate::space::{Activity, CacheRow, HierarchyRow, Policy, Side};
use crate::trace::{Kind, Reference};

enum Contents {
    Cache(Side, DirectCache),
    Hierarchy(DirectHierarchy),
}

impl Contents {
    /// The tuner's hardware covers LRU spaces alone.
    fn empty(configuration: Counts) -> Self {
        match configuration {
            Counts::Cache(row) => Self::Cache(row.side, DirectCache::new(row.cache, Policy::Lru)),
            Counts::Hierarchy(row) => Self::Hierarchy(DirectHierarchy::new(row.hierarchy)),
        }
    }

    fn dirty_lines(&self) -> u64 {
        match self {
            Self::Cache(_, cache) => cache.dirty_lines(),
            Self::Hierarchy(hierarchy) => hierarchy.dirty_lines(),
        }
    }

    /// As if the dirty lines had been written back.
    fn counts(&self) -> Counts {
        match self {
            Self::Cache(side, cache) => Counts::Cache(CacheRow {
                side: *side,
                cache: cache.geometry(),
                misses: cache.misses(),
                writebacks: cache.writebacks() + self.dirty_lines(),
            }),
            Self::Hierarchy(hierarchy) => {
                let row = hierarchy.counts();
                Counts::Hierarchy(HierarchyRow { writebacks: row.writebacks + self.dirty_lines(), ..row })
            }
        }
    }
}

/// Every `activity` is that of the whole trace so far.
pub struct LiveCache<'a> {
    menu: &'a Menu<'a>,
    configuration: usize,
    contents: Contents,
    /// What the earlier configurations cost, and the activity when this one took over.
    before: (Spend, Activity),
    pub reconfigurations: u64,
    /// Dirty lines that reconfigurations wrote back.
    pub flushed_lines: u64,
}

impl<'a> LiveCache<'a> {
    pub fn new(menu: &'a Menu, configuration: usize) -> Self {
        let contents = Contents::empty(menu.blanks[configuration]);
        Self {
            menu,
            configuration,
            contents,
            before: Default::default(),
            reconfigurations: 0,
            flushed_lines: 0,
        }
    }

    pub fn configuration(&self) -> usize {
        self.configuration
    }

    pub fn feed(&mut self, references: &[Reference]) {
        match &mut self.contents {
            Contents::Cache(side, cache) => (references.iter())
                .filter(|one| *side == Side::Unified || (*side == Side::Instr) == (one.kind == Kind::Fetch))
                .for_each(|&one| cache.access(one)),
            Contents::Hierarchy(hierarchy) => references.iter().for_each(|&one| hierarchy.access(one)),
        }
    }

    /// Any change writes back the dirty lines and empties the cache; the refill is paid as misses.
    pub fn reconfigure(&mut self, configuration: usize, activity: Activity) {
        if configuration != self.configuration {
            self.before = (self.spent(activity), activity);
            self.reconfigurations += 1;
            self.flushed_lines += self.contents.dirty_lines();
            self.configuration = configuration;
            self.contents = Contents::empty(self.menu.blanks[configuration]);
        }
    }

    pub fn spent(&self, activity: Activity) -> Spend {
        let (earlier, since) = self.before;
        let not_served = self.menu.spend(self.menu.blanks[self.configuration], since);
        earlier + (self.menu.spend(self.contents.counts(), activity) - not_served)
    }
}
