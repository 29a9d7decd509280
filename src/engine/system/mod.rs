//! Plain caches that take one reference at a time. They define what each policy and each kind of L2 means, and the
//! direct engine, the live cache and the closed loop all run on them.

mod cache;
mod replacement;
mod second_level;

pub use self::replacement::Replacement;

use self::cache::{Answer, Cache, Line, Owner, Request};
use super::memory;
use crate::space::{
    CacheSpec, Configuration, Counts, Event, Inclusion, Place, Policies, Side, Space, Tally, WritePolicy,
};
use crate::trace::{Kind, Reference};
use crate::{Error, Result};

/// The cache of one side, or one hierarchy.
#[derive(Clone, Debug)]
pub struct CacheSystem {
    side: Side,
    configuration: Configuration,
    /// The one cache, or the L1I and the L1D.
    first: Vec<Cache>,
    second: Option<(Cache, Inclusion)>,
    counts: Counts,
    effects: Effects,
    /// For each of `first`.
    last_hits: [LastHit; 2],
}

/// The line of a cache's last reference, if that was a plain hit. Under every policy, another then changes nothing.
#[derive(Clone, Copy, Debug, Default)]
struct LastHit {
    start: u64,
    /// The bytes from `start` that a read may use, and a write: all of the line, or none.
    bytes: [u32; 2],
}

/// What one reference did beyond a plain hit.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    /// A write-back counts here when the line leaves for memory.
    pub counts: Counts,
    /// The lines of the first level that a write turned dirty.
    pub dirtied: u64,
    /// What the L1 caches asked of an L2 that is not exclusive, in order.
    pub l2_requests: Vec<Reference>,
}

impl CacheSystem {
    /// Empty caches with the policies that the space has for this side, or a refusal if they do not fit in memory.
    pub fn new(space: &Space, side: Side, configuration: Configuration) -> Result<Self> {
        memory::check(Self::bytes(configuration))
            .map_err(|why| Error::input(&space.name, format!("simulating {configuration} {why}")))?;
        Ok(Self::empty(space, side, configuration))
    }

    pub(super) fn empty(space: &Space, side: Side, configuration: Configuration) -> Self {
        let policies =
            space.all_policies().filter(|&(place, _)| space.is_two_level() || place == Place::of(side));
        Self::of(side, configuration, policies.map(|(_, own)| own), space.inclusion())
    }

    /// There are `policies` for each cache of the configuration.
    pub(super) fn of(
        side: Side,
        configuration: Configuration,
        policies: impl IntoIterator<Item = Policies>,
        inclusion: Option<Inclusion>,
    ) -> Self {
        let specs =
            configuration.caches().zip(policies).map(|(geometry, policies)| CacheSpec { geometry, policies });
        let mut first = Vec::from_iter(specs.map(Cache::new));
        let second = inclusion.and_then(|inclusion| Some((first.pop()?, inclusion)));
        Self {
            side,
            configuration,
            first,
            second,
            counts: Counts::default(),
            effects: Effects::default(),
            last_hits: Default::default(),
        }
    }

    pub(super) fn bytes(configuration: Configuration) -> u64 {
        size_of::<Self>() as u64 + configuration.caches().map(Cache::bytes).sum::<u64>()
    }

    pub fn side(&self) -> Side {
        self.side
    }

    pub fn configuration(&self) -> Configuration {
        self.configuration
    }

    #[inline]
    pub fn serves(&self, kind: Kind) -> bool {
        self.side == Side::Unified || (self.side == Side::Instr) == (kind == Kind::Fetch)
    }

    /// Takes those of the references that it serves.
    pub fn feed(&mut self, references: &[Reference]) {
        for &reference in references {
            if self.serves(reference.kind) {
                self.access(reference);
            }
        }
    }

    /// Takes a reference that it [`serves`](Self::serves). A hit that changes no more than an order gives `None`.
    #[inline(always)]
    pub fn access(&mut self, reference: Reference) -> Option<&Effects> {
        let l1 = usize::from((reference.kind != Kind::Fetch) & (self.first.len() > 1));
        let LastHit { start, bytes } = self.last_hits[l1];
        let bytes = u64::from(bytes[usize::from(reference.kind == Kind::Write)]);
        let repeats = (reference.address >= start) & (reference.last_byte().wrapping_sub(start) < bytes);
        if repeats { None } else { self.look_up(reference, l1) }
    }

    #[inline(never)]
    fn look_up(&mut self, reference: Reference, l1: usize) -> Option<&Effects> {
        let request = if reference.kind == Kind::Write { Request::Write } else { Request::Read };
        let cache = &mut self.first[l1];
        let number = cache.line.quotient(reference.address);
        let answer = cache.request(number, request);
        let passes = (request == Request::Write) & (cache.policies.write == WritePolicy::Through);
        let crosses = cache.line.quotient(reference.last_byte()) != number;
        if answer.missed | answer.dirtied | answer.prefetches | passes | crosses {
            // An inclusive L2 can take a line out of the other L1.
            self.last_hits = Default::default();
            self.complete(reference, l1, request, answer)
        } else {
            let line = cache.geometry.line;
            let bytes = [line, if request == Request::Write { line } else { 0 }];
            self.last_hits[l1] = LastHit { start: number * u64::from(line), bytes };
            None
        }
    }

    /// The rest of an access, whose first line has given this answer.
    #[inline(never)]
    fn complete(
        &mut self,
        reference: Reference,
        l1: usize,
        request: Request,
        first: Answer,
    ) -> Option<&Effects> {
        self.effects.counts = Counts::default();
        self.effects.dirtied = 0;
        self.effects.l2_requests.clear();
        let Cache { line, geometry, policies, .. } = self.first[l1];
        let writes_through = request == Request::Write && policies.write == WritePolicy::Through;
        self.effects.counts[Event::PassedWrite] += u64::from(writes_through);
        let mut is_eventful = writes_through;

        let mut first = Some(first);
        for number in line.quotient(reference.address)..=line.quotient(reference.last_byte()) {
            let answer = first.take().unwrap_or_else(|| self.first[l1].request(number, request));
            is_eventful |= answer.missed | answer.dirtied | answer.prefetches;
            self.effects.dirtied += u64::from(answer.dirtied);
            let goes_around = answer.missed && request == Request::Write && !policies.write_allocate;
            if goes_around {
                self.count(if self.second.is_some() { Event::L1dWriteAround } else { Event::WriteAround });
                self.effects.counts[Event::PassedWrite] += u64::from(!writes_through);
            } else if answer.missed {
                self.fill(l1, number, request);
            }
            if goes_around || writes_through {
                let start = number * u64::from(geometry.line);
                let last = start.saturating_add((geometry.line - 1).into()).min(reference.last_byte());
                let start = start.max(reference.address);
                self.pass(Reference::write(start, (last - start + 1) as u32));
            }
            let next = number.wrapping_add(1);
            if answer.prefetches && self.first[l1].request(next, Request::Prefetch).missed {
                self.fill(l1, next, Request::Prefetch);
            }
        }
        self.counts += &self.effects.counts;
        is_eventful.then_some(&self.effects)
    }

    fn count(&mut self, event: Event) {
        self.effects.counts[event] += 1;
    }

    /// Brings a line into a first-level cache.
    fn fill(&mut self, l1: usize, number: u64, request: Request) {
        let is_prefetch = request == Request::Prefetch;
        let victim = self.first[l1].make_room(number);
        let arrives_dirty = if self.second.is_some() {
            self.fill_from_l2(l1, number, is_prefetch, victim)
        } else {
            self.count(if is_prefetch { Event::Prefetch } else { Event::Miss });
            self.effects.counts[Event::Writeback] += u64::from(victim.is_some_and(|victim| victim.dirty));
            false
        };
        let dirties = self.first[l1].dirties(request);
        self.effects.dirtied += u64::from(dirties && !arrives_dirty);
        self.first[l1].fill(Line {
            number,
            owner: Owner::Anyone,
            dirty: dirties || arrives_dirty,
            tagged: is_prefetch,
        });
    }

    /// Sends the part of a write that lies in one line to the next level.
    fn pass(&mut self, write: Reference) {
        self.effects.counts[Event::PassedByte] += u64::from(write.size);
        if self.second.is_some() {
            self.write_to_l2(write);
        }
    }

    /// The write-backs to memory that emptying the caches would take.
    pub fn dirty_lines(&self) -> u64 {
        let data = &self.first[self.first.len() - 1];
        match &self.second {
            None => data.dirty_lines(),
            Some((l2, Inclusion::Exclusive)) => data.dirty_lines() + l2.dirty_lines(),
            Some((l2, Inclusion::NonInclusive | Inclusion::Inclusive)) => {
                second_level::dirty_anywhere(data, l2)
            }
        }
    }

    /// What has happened since the caches were empty. Lines that are still dirty count as write-backs.
    pub fn tally(&self) -> Tally {
        let mut counts = self.counts;
        counts[Event::Writeback] += self.dirty_lines();
        Tally { side: self.side, configuration: self.configuration, counts }
    }

    /// Writes back the dirty lines, and begins again, empty, with another configuration of the same space. Returns
    /// the events of that flush, which the last [`tally`](Self::tally) had already counted.
    pub fn reconfigure(&mut self, configuration: Configuration) -> Counts {
        let flush = Counts::of([(Event::Writeback, self.dirty_lines())]);
        let (l2, inclusion) = self.second.as_ref().map(|(l2, inclusion)| (l2, *inclusion)).unzip();
        let policies = Vec::from_iter(self.first.iter().chain(l2).map(|cache| cache.policies));
        *self = Self::of(self.side, configuration, policies, inclusion);
        flush
    }
}
