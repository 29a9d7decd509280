//! How the hierarchies of a space and their caches are numbered.
//!
//! A hierarchy has a cache in each of three *roles*. Its index counts the line size slowest, then the L1I, the L1D
//! and the L2. A *cache row* counts the caches alone: each line size's L1Is, L1Ds and L2s, smallest line first.

use crate::hw::cells::Width;
use crate::hw::probe::Probe;
use crate::space::LineGroup;

pub const L1I: usize = 0;
pub const L1D: usize = 1;
pub const L2: usize = 2;

/// A line size is a power of two in 32 bits.
const MAX_LINE_SIZES: usize = 32;

/// A hierarchy: its line size, and its cache among that line size's for each role.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub line: usize,
    pub caches: [usize; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Catalogue {
    line_sizes: usize,
    counts: [[u16; 3]; MAX_LINE_SIZES],
}

impl Catalogue {
    pub fn new<'a>(groups: impl IntoIterator<Item = &'a LineGroup>) -> Self {
        let mut catalogue = Self::default();
        for group in groups {
            catalogue.counts[catalogue.line_sizes] =
                [&group.l1i, &group.l1d, &group.l2].map(|caches| caches.len() as u16);
            catalogue.line_sizes += 1;
        }
        catalogue
    }

    pub fn line_sizes(&self) -> usize {
        self.line_sizes
    }

    /// The caches that one line size has in each role.
    pub fn counts(&self, line: usize) -> [usize; 3] {
        self.counts[line].map(usize::from)
    }

    pub fn first_index(&self, line: usize) -> usize {
        self.counts[..line].iter().map(|&[l1is, l1ds, l2s]| usize::from(l1is * l1ds) * usize::from(l2s)).sum()
    }

    pub fn first_row(&self, line: usize, role: usize) -> usize {
        self.counts.as_flattened()[..3 * line + role].iter().map(|&count| usize::from(count)).sum()
    }

    /// The line size, the role and the cache of each cache row.
    pub fn caches(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let roles = (0..self.line_sizes).flat_map(|line| [L1I, L1D, L2].map(|role| (line, role)));
        roles.flat_map(|(line, role)| (0..self.counts(line)[role]).map(move |cache| (line, role, cache)))
    }

    pub fn index(&self, Location { line, caches }: Location) -> usize {
        let counts = self.counts(line);
        self.first_index(line) + (caches[L1I] * counts[L1D] + caches[L1D]) * counts[L2] + caches[L2]
    }

    pub fn locate(&self, index: usize) -> Option<Location> {
        let line = (0..self.line_sizes).find(|&line| index < self.first_index(line + 1))?;
        let (rest, [_, l1ds, l2s]) = (index - self.first_index(line), self.counts(line));
        Some(Location { line, caches: [rest / l2s / l1ds, rest / l2s % l1ds, rest % l2s] })
    }

    /// The cache rows of a hierarchy that exists.
    pub fn rows(&self, index: usize) -> [usize; 3] {
        self.rows_of(self.locate(index).expect("the hierarchy exists"))
    }

    pub fn rows_of(&self, Location { line, caches }: Location) -> [usize; 3] {
        [L1I, L1D, L2].map(|role| self.first_row(line, role) + caches[role])
    }

    /// Lists the logic of one `ct_locate`.
    pub fn probe_locate(&self, probe: &mut dyn Probe) {
        let index = Width::indexing(self.first_index(self.line_sizes));
        probe.comparators(self.caches().filter(|&(_, role, _)| role == L1I).count(), index);
        probe.adders(3, index);
    }
}
