//! The scorer's fixed programs: the terms that it multiplies and adds for each configuration.

use crate::hw::regmap::Column;
use crate::hw::uspacs::{L1D, L1I, L2};

/// The count that a term multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// All references that reach this side or hierarchy.
    References,
    /// Fetches, or data references if there was no fetch.
    Instructions,
    Fetches,
    DataReads,
    /// The fetches and reads that reach this side.
    SideReads,
    /// The writes that reach this side or hierarchy.
    Writes,
    /// The number one, so that the term is its coefficient.
    One,
    Result(Column),
}

/// What a step's term belongs to. The sums are made in this order, and the last term of a limit is compared with
/// the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sum {
    /// References times the miss limit, against the misses in the same scale. These steps have no words.
    MissLimit,
    /// What the L1s fall short of the largest ones, against what the L2 needs them to.
    SizeLimit,
    Energy,
    Time,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub sum: Sum,
    pub source: Source,
    /// With coefficients by cache, the role of the cache that has its word. Otherwise 0.
    pub role: usize,
    /// The place of its word among that cache's or configuration's.
    pub word: usize,
    /// The step before it has the same source.
    pub repeats: bool,
}

use Source::{DataReads, Fetches, Instructions, One, References, SideReads, Writes};
use Sum::{Energy, MissLimit, SizeLimit, Time};

const MISSES: Source = Source::Result(Column::Misses);
const WRITEBACKS: Source = Source::Result(Column::Writebacks);
const L1I_MISSES: Source = Source::Result(Column::L1iMisses);
const L1D_MISSES: Source = Source::Result(Column::L1dMisses);

const WHOLE: &[usize] = &[0];
const EACH_CACHE: &[usize] = &[L1I, L1D, L2];

/// Runs of steps, each with its sum. A run takes each of its sources for each of its roles.
#[derive(Clone, Copy, Debug)]
pub struct Program(&'static [(Sum, &'static [usize], &'static [Source])]);

impl Program {
    pub const SINGLE_LEVEL: Self = Self(&[
        (MissLimit, WHOLE, &[References, MISSES]),
        (Energy, WHOLE, &[Instructions, SideReads, Writes, MISSES, WRITEBACKS]),
        (Time, WHOLE, &[Instructions, MISSES, WRITEBACKS]),
    ]);

    pub const TWO_LEVEL: Self = Self(&[
        (MissLimit, WHOLE, &[References, MISSES]),
        (
            Energy,
            WHOLE,
            &[Instructions, Fetches, DataReads, Writes, L1I_MISSES, L1D_MISSES, MISSES, WRITEBACKS],
        ),
        (Time, WHOLE, &[Instructions, L1I_MISSES, L1D_MISSES, MISSES, WRITEBACKS]),
    ]);

    /// Each weight of a hierarchy is a sum of parts, one for each of its caches. Every cache leaks during every miss.
    pub const BY_CACHE: Self = Self(&[
        (MissLimit, WHOLE, &[References, MISSES]),
        (SizeLimit, EACH_CACHE, &[One]),
        (Energy, EACH_CACHE, &[Instructions]),
        (Energy, &[L1I], &[Fetches]),
        (Energy, &[L1D], &[DataReads, Writes]),
        (Energy, EACH_CACHE, &[L1I_MISSES, L1D_MISSES, MISSES, WRITEBACKS]),
        (Time, &[L2], &[Instructions, L1I_MISSES, L1D_MISSES, MISSES, WRITEBACKS]),
    ]);

    pub fn steps(self) -> impl Iterator<Item = Step> {
        let mut words = [0; 3];
        let mut last = None;
        let steps = self.0.iter().flat_map(|&(sum, roles, sources)| {
            sources.iter().flat_map(move |&source| roles.iter().map(move |&role| (sum, role, source)))
        });
        steps.map(move |(sum, role, source)| {
            let word = words[role];
            words[role] += usize::from(sum != MissLimit);
            Step { sum, source, role, word, repeats: last.replace(source) == Some(source) }
        })
    }

    /// The steps that have a word in this role, in the order of their words.
    pub fn words(self, role: usize) -> impl Iterator<Item = Step> {
        self.steps().filter(move |step| step.sum != MissLimit && step.role == role)
    }

    /// The number of steps before this sum.
    pub fn first_step(self, sum: Sum) -> usize {
        self.steps().take_while(|step| (step.sum as u8) < sum as u8).count()
    }
}
