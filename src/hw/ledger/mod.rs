//! Keeps the autonomous mode's promise. It charges the live caches' costs in full, and credits those of the home caches
//! only where they are proved. Every switch goes through it: it grants a move that the balance can pay for, and it
//! sends a side home at its next charge once the balance is negative. A side that is dearer than home is charged
//! all the time.
//!
//! Two levels are one side, whose misses are the L2's. Nothing proves a miss of home there, so a hierarchy must pay for
//! all of its misses, those of its L1s too, from what it saves in hits and leakage.

mod account;
mod bookkeeper;
mod prices;
#[cfg(test)]
mod tests;

use account::{Account, AccountInputs};
pub use bookkeeper::Subject;
use bookkeeper::{Bookkeeper, BookkeeperInputs, Job};
pub use prices::{BLOCK, COST, Field, GRAIN, L1_BLOCK, LedgerParams, MISS, Price, STEPS};

use super::cells::{Clocked, DataReg, Gated, Reg, Width, may_skip};
use super::probe::{Probe, Role, Value};

/// This many misses of a side that is away, with nobody watching home's sets, call for an audit.
const UNAUDITED: u8 = 16;
const PROOFS: Width = Width(2);

/// A write to one of the ledger's registers, which is allowed only while it is not enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LedgerWrite {
    /// It also points at the first row of prices.
    Allowance(u32),
    Slack(u32),
    /// Only until every row has been written.
    Price(u32),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LedgerInputs {
    pub write: Option<LedgerWrite>,
    /// The autonomous mode begins, and `enable` is high from the next cycle. Home is what `live` is now.
    pub launch: bool,
    pub enable: bool,
    pub live: [u16; 2],
    /// The cache has yet to take `live`.
    pub pending: [bool; 2],
    /// What [`Ledger::count`] gave in this cycle.
    pub block_ends: [bool; 3],
    pub miss: [bool; 2],
    /// With two levels.
    pub l1_miss: [bool; 2],
    pub dirty: bool,
    /// Home would certainly have missed.
    pub proof: [bool; 2],
    pub auditing: bool,
    /// Asks to switch to the subject, and holds with it until `answered`.
    pub moves: bool,
    /// Asks for a price of the subject, which [`Ledger::quoted`] gives until this falls.
    pub quote: bool,
    pub subject: Subject,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LedgerOutputs {
    pub answered: bool,
    /// To the configuration registers.
    pub load: [Option<u16>; 2],
    /// A block of fetches, or of data references, is entered.
    pub blocks: [bool; 2],
}

/// How much the ledger needs proofs of home's misses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Need {
    /// An audit should go on.
    pub low: bool,
    /// One should begin when convenient.
    pub audit: bool,
    /// One should begin now.
    pub urgent: bool,
}

/// From a switch until its price has been looked up, a side is stale, and each of its misses costs the most that one
/// can.
#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    grain: u16,
    slack: u8,
    /// The misses of each L1 away from home.
    l1_counts: [u8; 2],
    l1_due: [bool; 2],
    home: [u16; 2],
    stale: [bool; 2],
}

/// These need no reset, since they are set at a launch, or zero while the ledger is not enabled.
#[derive(Clone, Copy, Debug, Default)]
struct Events {
    price: [u8; 2],
    charges: [bool; 2],
    due: [bool; 3],
    dearer: [bool; 2],
    miss: [bool; 2],
    dirty: bool,
    proofs: [u8; 2],
    unaudited: u8,
}

/// All that changes less often than with each reference.
#[derive(Clone, Debug, Clocked)]
struct Books {
    regs: Reg<Regs>,
    events: DataReg<Events>,
    bookkeeper: Bookkeeper,
    account: Account,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params, counted, busy))]
pub struct Ledger {
    params: LedgerParams,
    /// Fetches, data references and pauses. Pauses count only while a side is dearer than home, and earn nothing.
    counts: [DataReg<u16>; 3],
    books: Gated<Books>,
    /// The steps of the counts that they no longer show, and the cycles in which the books had work.
    counted: u64,
    busy: u64,
}

impl Ledger {
    pub fn new(params: LedgerParams) -> Self {
        let (bookkeeper, account) = (Bookkeeper::new(params), Account::new(params.step));
        Self {
            params,
            counts: Default::default(),
            counted: 0,
            busy: 0,
            books: Gated::new(Books {
                regs: Reg::default(),
                events: DataReg::default(),
                bookkeeper,
                account,
            }),
        }
    }

    /// In steps, as its register reads.
    pub fn allowance(&self) -> u32 {
        u32::from(self.books.regs.q().grain) << 2
    }

    pub fn slack(&self) -> u32 {
        self.books.regs.q().slack.into()
    }

    /// In steps, as its register reads.
    pub fn balance(&self) -> u32 {
        STEPS.wrap(self.books.account.steps() as u64) as u32
    }

    /// The balance in units.
    #[inline]
    pub fn units(&self) -> i64 {
        self.books.account.units()
    }

    /// How often its flip-flops have been clocked. A count clocks three, and the other nine for a carry. A cycle of work
    /// clocks the balance, the change to it and about as much of the rest.
    pub fn clocks(&self) -> u64 {
        self.steps_counted() * (8 * 3 + 9) / 8
            + self.busy * u64::from(STEPS.0 + self.params.step.0 + 2 * COST.0)
    }

    #[inline]
    fn counts(&self) -> [u64; 3] {
        self.counts.each_ref().map(|count| (*count.q()).into())
    }

    fn steps_counted(&self) -> u64 {
        self.counted + self.counts().iter().sum::<u64>()
    }

    /// Every row of prices has been written.
    pub fn is_priced(&self) -> bool {
        self.books.bookkeeper.is_complete()
    }

    #[inline]
    pub fn home(&self) -> [u16; 2] {
        self.books.regs.q().home
    }

    /// The price that was asked for, and whether its configuration is excluded.
    #[inline]
    pub fn quoted(&self) -> Option<(u16, bool)> {
        self.books.bookkeeper.quoted()
    }

    #[inline]
    pub fn need(&self, enable: bool, live: [u16; 2]) -> Need {
        let (q, events, account) = (self.books.regs.q(), self.books.events.q(), &self.books.account);
        let low = self.params.catalogue.is_none()
            && enable
            && q.grain != 0
            && live != q.home
            && account.is_under(8, q.grain);
        let audit = low && events.unaudited == UNAUDITED;
        Need { low, audit, urgent: audit && account.is_under(1, q.grain) }
    }

    /// A cycle without an input changes nothing.
    #[inline]
    pub fn is_idle(&self) -> bool {
        !self.counts_pauses() && self.has_no_work()
    }

    /// Nor does a cycle in which it is not enabled, which zeroes the registers that have no reset.
    #[inline]
    pub fn is_cleared(&self) -> bool {
        let (q, events) = (self.books.regs.q(), self.books.events.q());
        let counts = (self.counts(), q.l1_counts, events.unaudited, events.dearer);
        self.has_no_work() && counts == Default::default()
    }

    #[inline]
    pub fn counts_pauses(&self) -> bool {
        let (q, events) = (self.books.regs.q(), self.books.events.q());
        (events.dearer[0] | events.dearer[1]) & (q.grain != 0)
    }

    #[inline]
    fn has_no_work(&self) -> bool {
        let (q, events) = (self.books.regs.q(), self.books.events.q());
        let waits = |work: [bool; 2]| work[0] | work[1];
        self.books.bookkeeper.is_idle()
            & self.books.account.is_idle()
            & !(events.due.contains(&true)
                | waits(q.stale)
                | waits(events.miss)
                | waits(q.l1_due)
                | events.dirty)
            & (events.proofs == [0; 2])
            & !(waits(events.dearer) & (self.units() < 0) & (q.grain != 0))
    }

    /// While it is enabled, only [`count`](Self::count) has anything to do until a block ends or another input comes.
    #[inline]
    pub fn only_counts(&self, auditing: bool) -> bool {
        self.has_no_work() & !(auditing & (self.books.events.q().unaudited != 0))
    }

    /// Takes a fetch, a data reference, and [`counts_pauses`](Self::counts_pauses). Returns the blocks that end.
    #[inline(always)]
    pub fn count(&mut self, [fetch, data]: [bool; 2], pauses: bool) -> [bool; 3] {
        let count = |register: &mut DataReg<u16>, steps: bool| {
            let next = register.q() + u16::from(steps);
            *register.d() = next & BLOCK.mask() as u16;
            next >> BLOCK.0 != 0
        };
        let [fetches, references, paused] = &mut self.counts;
        [count(fetches, fetch), count(references, data), count(paused, pauses & !fetch)]
    }

    /// Follows [`count`](Self::count).
    #[inline]
    pub fn step(&mut self, inputs: &LedgerInputs) -> LedgerOutputs {
        let any = |bits: [bool; 2]| bits[0] | bits[1];
        let events = inputs.block_ends.contains(&true)
            | any(inputs.miss)
            | any(inputs.l1_miss)
            | inputs.dirty
            | any(inputs.proof)
            | any(inputs.pending);
        let asked = inputs.write.is_some() | inputs.launch | inputs.moves | inputs.quote;
        if may_skip() && inputs.enable && !(events | asked) && self.only_counts(inputs.auditing) {
            return LedgerOutputs::default();
        }
        if inputs.enable {
            self.counted += inputs.block_ends.iter().map(|&ends| u64::from(ends) << BLOCK.0).sum::<u64>();
        } else {
            self.counted = self.steps_counted();
            self.counts.iter_mut().for_each(|count| *count.d() = 0);
        }
        self.busy += u64::from(!self.has_no_work());
        self.books.step(&self.params, inputs)
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (q, events, sides) = (self.books.regs.q(), self.books.events.q(), self.params.sides);
        let mut each = |name: &str, count: usize, width: Width, values: &[u64]| {
            for (place, &value) in values[..count].iter().enumerate() {
                let (shown, rtl) = (format_args!("{name}{place}_q"), format_args!("{name}_q[{place}]"));
                probe.part(Role::Register, shown, rtl, width, Value::Word(value.into()));
            }
        };
        each("counts", 3, BLOCK, &self.counts());
        each("due", 3, Width::BIT, &events.due.map(u64::from));
        let l1s = 2 * usize::from(self.params.catalogue.is_some());
        each("l1_counts", l1s, L1_BLOCK, &q.l1_counts.map(u64::from));
        each("l1_due", l1s, Width::BIT, &q.l1_due.map(u64::from));
        each("home", sides, self.params.index(), &q.home.map(u64::from));
        each("price", sides, MISS, &events.price.map(u64::from));
        each("stale", sides, Width::BIT, &q.stale.map(u64::from));
        each("charges", sides, Width::BIT, &events.charges.map(u64::from));
        each("dearer", sides, Width::BIT, &events.dearer.map(u64::from));
        each("miss", sides, Width::BIT, &events.miss.map(u64::from));
        each("proofs", sides, PROOFS, &events.proofs.map(u64::from));
        probe.reg("grain_q", GRAIN, q.grain);
        probe.reg("slack_q", Width(3), q.slack);
        probe.reg("dirty_q", Width::BIT, events.dirty);
        probe.reg("unaudited_q", Width::holding(UNAUDITED.into()), events.unaudited);
        probe.adders(3, BLOCK);
        (0..l1s).for_each(|_| probe.adders(1, L1_BLOCK));
        probe.comparators(sides, self.params.index());
        probe.module("bookkeeper", |probe| self.books.bookkeeper.probe(probe));
        probe.module("account", |probe| self.books.account.probe(probe, sides));
    }
}

impl Books {
    #[inline(never)]
    fn step(&mut self, params: &LedgerParams, inputs: &LedgerInputs) -> LedgerOutputs {
        let (q, events, sides) = (*self.regs.q(), *self.events.q(), params.sides);
        let LedgerInputs { launch, enable, live, pending, block_ends, .. } = *inputs;
        let on = q.grain != 0;
        let any_pending = pending != [false; 2];
        let (cost, dearer) = self.bookkeeper.looked();
        let dirty = [0, 1].map(|side| events.dirty && side == sides - 1);

        let job = self.bookkeeper.step(&BookkeeperInputs {
            enable,
            rewind: matches!(inputs.write, Some(LedgerWrite::Allowance(_))),
            write: if let Some(LedgerWrite::Price(word)) = inputs.write { Some(word) } else { None },
            slack: q.slack,
            live,
            home: q.home,
            reprice: [0, 1].map(|side| q.stale[side] && !pending[side]),
            blocks: events.due.map(|due| due && !any_pending),
            l1_blocks: q.l1_due.map(|due| due && !any_pending),
            moves: inputs.moves && !any_pending,
            quote: inputs.quote,
            proofs: events.proofs.map(|proofs| proofs != 0),
            subject: inputs.subject,
            affordable: !on || self.account.can_afford(cost, q.grain),
            quiet: events.miss == [false; 2] && !events.dirty,
        });
        let blocks = [Job::Fetches, Job::Data, Job::Pauses].map(|block| job.taken == Some((block, 0)));
        let negative = self.account.units() < 0;
        let (grain, miss, charges, prices) = (q.grain, events.miss, events.charges, events.price);
        self.account.step(&AccountInputs {
            open: launch,
            enable,
            grain,
            entry: job.entry,
            cost,
            miss,
            dirty,
            charges,
            prices,
        });

        let (d, events_d) = (self.regs.d(), self.events.d());
        let (mut load, mut misses_away) = ([None; 2], false);
        for side in 0..sides {
            let steady = !q.stale[side] && !pending[side];
            let away = live[side] != q.home[side];
            let charged =
                events.miss[side] || dirty[side] || q.l1_due != [false; 2] || (events.dearer[side] && steady);
            let sent_home = enable && on && negative && away && charged && !pending[side];
            let granted = enable && job.granted[side] && steady;
            load[side] = if sent_home { Some(q.home[side]) } else { granted.then_some(inputs.subject.index) };
            let proved =
                inputs.proof[side] && away && steady && u64::from(events.proofs[side]) != PROOFS.mask();
            misses_away |= events.miss[side] && away;

            if launch {
                d.home[side] = live[side];
            }
            let taken = |wanted| job.taken == Some((wanted, side));
            d.stale[side] = launch || (enable && (pending[side] || (q.stale[side] && !taken(Job::Reprice))));
            events_d.proofs[side] =
                if enable { events.proofs[side] + u8::from(proved) - u8::from(taken(Job::Proof)) } else { 0 };
            events_d.dearer[side] =
                enable && if job.repriced[side] && steady { dearer } else { events.dearer[side] };
            if launch || load[side].is_some() {
                (events_d.charges[side], events_d.price[side]) = (true, u8::MAX);
            } else if job.repriced[side] && steady {
                (events_d.charges[side], events_d.price[side]) = (away, cost as u8);
            }
        }

        match inputs.write {
            Some(LedgerWrite::Allowance(word)) => d.grain = GRAIN.wrap(u64::from(word >> 2)) as u16,
            Some(LedgerWrite::Slack(word)) => d.slack = word as u8 & 7,
            Some(LedgerWrite::Price(_)) | None => {}
        }
        events_d.due =
            [0, 1, 2].map(|kind| enable && (block_ends[kind] || (events.due[kind] && !blocks[kind])));
        for l1 in (0..2).filter(|_| params.catalogue.is_some()) {
            let count = q.l1_counts[l1] + u8::from(inputs.l1_miss[l1] && live[0] != q.home[0]);
            d.l1_counts[l1] = if enable { L1_BLOCK.wrap(count.into()) as u8 } else { 0 };
            let waits = q.l1_due[l1] && job.taken != Some((Job::L1Misses, l1));
            d.l1_due[l1] = enable && (count >> L1_BLOCK.0 == 1 || waits);
        }
        events_d.miss = [0, 1].map(|side| enable && side < sides && inputs.miss[side]);
        events_d.dirty = enable && inputs.dirty;
        events_d.unaudited = if !enable || inputs.auditing {
            0
        } else {
            UNAUDITED.min(events.unaudited + u8::from(misses_away))
        };
        LedgerOutputs { answered: job.answered, load, blocks: [blocks[0], blocks[1]] }
    }
}
