//! Looks prices up for the ledger, one job at a time, and says what each does to the balance.

use super::account::Entry;
use super::prices::{COST, Field, LedgerParams, Price};
use crate::hw::cells::{Clocked, DataReg, Ports, Reg, Sram, Width};
use crate::hw::probe::{Probe, Value};
use crate::hw::uspacs::L2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    Read,
    Load,
    Check,
    Post,
    Slack,
}
const STATES: &[&str] = &["idle", "read", "load", "check", "post", "slack"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Job {
    #[default]
    Reprice,
    Fetches,
    Data,
    Pauses,
    Move,
    Quote,
    Proof,
    L1Misses,
}

/// A block goes through home's row and then the live one, for each side.
#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    job: Job,
    side: usize,
    live: bool,
    /// With two levels: the cache whose part of a price is looked up, and the L1 whose misses are charged.
    role: usize,
    l1: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Looked {
    cost: u16,
    /// `excluded` in a quote, whether a move leads home, or else `dearer`.
    flag: bool,
}

/// What a move or a quote is about.
#[derive(Clone, Copy, Debug, Default)]
pub struct Subject {
    pub side: usize,
    pub index: u16,
    pub field: Field,
}

pub struct BookkeeperInputs {
    pub enable: bool,
    pub rewind: bool,
    pub write: Option<u32>,
    pub slack: u8,
    pub live: [u16; 2],
    pub home: [u16; 2],
    /// Work that waits, most urgent first.
    pub reprice: [bool; 2],
    pub blocks: [bool; 3],
    pub l1_blocks: [bool; 2],
    pub moves: bool,
    pub quote: bool,
    pub proofs: [bool; 2],
    pub subject: Subject,
    pub affordable: bool,
    /// No miss or dirty line is entered in this cycle.
    pub quiet: bool,
}

pub struct BookkeeperOutputs {
    /// The job that is taken up in this cycle, and its side or its L1.
    pub taken: Option<(Job, usize)>,
    pub entry: Entry,
    pub answered: bool,
    pub granted: [bool; 2],
    pub repriced: [bool; 2],
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(params))]
pub struct Bookkeeper {
    params: LedgerParams,
    regs: Reg<Regs>,
    written: Reg<usize>,
    looked: DataReg<Looked>,
    prices: Sram<u32>,
}

impl Bookkeeper {
    pub fn new(params: LedgerParams) -> Self {
        let prices = Sram::new(params.rows(), 1, Width(u32::BITS), Ports::Shared, 1);
        Self { params, regs: Reg::default(), written: Reg::default(), looked: DataReg::default(), prices }
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.regs.q().state == State::Idle
    }

    /// Every row has been written.
    pub fn is_complete(&self) -> bool {
        *self.written.q() == self.params.rows()
    }

    /// What was looked up last: a cost, and whether its configuration is dearer than home.
    #[inline]
    pub fn looked(&self) -> (u16, bool) {
        (self.looked.q().cost, self.looked.q().flag)
    }

    /// The price that was asked for, and whether its configuration is excluded.
    #[inline]
    pub fn quoted(&self) -> Option<(u16, bool)> {
        let (q, looked) = (self.regs.q(), self.looked.q());
        (q.state == State::Check && q.job == Job::Quote).then_some((looked.cost, looked.flag))
    }

    pub fn step(&mut self, inputs: &BookkeeperInputs) -> BookkeeperOutputs {
        let (q, looked, subject) = (*self.regs.q(), *self.looked.q(), inputs.subject);
        let away = inputs.live[q.side] != inputs.home[q.side];
        let homeward = looked.flag;
        let block = matches!(q.job, Job::Fetches | Job::Data);

        let begin = |job, side| Regs {
            state: State::Read,
            job,
            side,
            live: matches!(job, Job::Reprice | Job::Pauses | Job::L1Misses),
            role: 0,
            l1: usize::from(!inputs.l1_blocks[0] && job == Job::L1Misses),
        };
        let by_cache = self.params.catalogue.as_ref().filter(|_| q.live && away && q.job != Job::Pauses);
        let go = |state| Regs { state, ..q };
        let d = match q.state {
            _ if !inputs.enable => Regs::default(),
            State::Idle if inputs.reprice != [false; 2] => {
                begin(Job::Reprice, usize::from(!inputs.reprice[0]))
            }
            State::Idle if inputs.blocks[0] => begin(Job::Fetches, 0),
            State::Idle if inputs.blocks[1] => begin(Job::Data, 0),
            State::Idle if inputs.blocks[2] => begin(Job::Pauses, 0),
            State::Idle if inputs.l1_blocks != [false; 2] => begin(Job::L1Misses, 0),
            State::Idle if inputs.moves => begin(Job::Move, subject.side),
            State::Idle if inputs.quote => begin(Job::Quote, subject.side),
            State::Idle if inputs.proofs != [false; 2] => begin(Job::Proof, usize::from(inputs.proofs[1])),
            State::Idle => q,
            State::Read => go(State::Load),
            State::Load if by_cache.is_some() && q.role < L2 => Regs { role: q.role + 1, ..go(State::Read) },
            State::Load if matches!(q.job, Job::Move | Job::Quote) => go(State::Check),
            State::Load => go(State::Post),
            State::Check if q.job == Job::Move && (homeward || inputs.affordable) => {
                go(if inputs.quiet { State::Post } else { State::Check })
            }
            State::Check if q.job == Job::Quote && inputs.quote => q,
            State::Check => go(State::Idle),
            State::Post if block && q.live && q.side + 1 < self.params.sides => begin(q.job, 1),
            State::Post if q.job == Job::Move || (q.live && (q.job != Job::Reprice || away)) => {
                go(State::Idle)
            }
            State::Post => go(State::Slack),
            State::Slack if block => Regs { live: true, ..go(State::Read) },
            State::Slack => go(State::Idle),
        };
        *self.regs.d() = d;

        // The table
        let index = match (q.job, q.live) {
            (Job::Quote, _) => subject.index,
            (_, true) => inputs.live[q.side],
            (_, false) => inputs.home[q.side],
        };
        if inputs.enable && q.state == State::Read {
            self.prices.read(match (q.job, by_cache) {
                (Job::Move | Job::Pauses, _) => self.params.all_configs() + q.side,
                (_, Some(catalogue)) => {
                    2 * catalogue.rows(index.into())[q.role] + usize::from(q.job == Job::L1Misses)
                }
                _ if self.params.catalogue.is_some() => self.params.all_configs() - 1,
                _ => usize::from(index) + q.side * self.params.configs[0],
            });
        }
        if let Some(word) = inputs.write {
            self.prices.write(*self.written.q())[0] = word;
        }
        *self.written.d() =
            if inputs.rewind { 0 } else { self.written.q() + usize::from(inputs.write.is_some()) };

        let field = match q.job {
            Job::Data => Field::Data,
            Job::Move if away => Field::Data,
            Job::L1Misses if q.l1 == 1 => Field::Data,
            Job::Fetches | Job::Move | Job::L1Misses => Field::Fetches,
            Job::Quote => subject.field,
            Job::Reprice | Job::Pauses | Job::Proof => Field::Miss,
        };
        if q.state == State::Load {
            let price = Price::unpack(self.prices.read_data()[0]);
            let cost = match field {
                Field::Miss => price.miss.into(),
                Field::Fetches => price.fetches.value(),
                Field::Data => price.data.value(),
            };
            let flag = match q.job {
                Job::Move => subject.index == inputs.home[q.side],
                Job::Quote => price.excluded,
                _ => price.dearer,
            };
            let earlier = if q.role == 0 { Looked::default() } else { looked };
            *self.looked.d() =
                Looked { cost: COST.wrap((earlier.cost + cost).into()) as u16, flag: earlier.flag || flag };
        } else if q.state == State::Post {
            self.looked.d().cost = if inputs.slack == 0 { 0 } else { looked.cost >> inputs.slack };
        }

        // What the job does
        let (posts, moves) = (q.state == State::Post, q.job == Job::Move);
        let own = |holds: bool| [0, 1].map(|side| holds && side == q.side);
        BookkeeperOutputs {
            taken: (q.state == State::Idle && d.state == State::Read).then_some((d.job, d.side + d.l1)),
            entry: match q.job {
                _ if !posts && q.state != State::Slack => Entry::None,
                Job::Reprice => Entry::None,
                Job::L1Misses if !away => Entry::None,
                Job::Move if homeward => Entry::None,
                Job::Move => Entry::Payment,
                _ if q.live => Entry::Charge,
                _ => Entry::Credit,
            },
            answered: moves && (posts || (q.state == State::Check && !homeward && !inputs.affordable)),
            granted: own(moves && posts && inputs.moves),
            repriced: own(q.job == Job::Reprice && (q.state == State::Slack || (posts && away))),
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (q, looked) = (self.regs.q(), self.looked.q());
        let row = Width::holding(self.params.rows());
        probe.state(STATES, q.state as u8);
        probe.reg("job_q", Width(3), q.job as u8);
        probe.reg("side_q", Width::BIT, q.side);
        probe.reg("live_q", Width::BIT, q.live);
        probe.reg("written_q", row, *self.written.q());
        probe.reg("cost_q", COST, looked.cost);
        probe.reg("flag_q", Width::BIT, looked.flag);
        if let Some(catalogue) = &self.params.catalogue {
            probe.reg("role_q", Width(2), q.role);
            probe.reg("l1_q", Width::BIT, q.l1);
            probe.adders(1, COST);
            catalogue.probe_locate(probe);
        }
        probe.adders(2, row);
        probe.comparators(1, self.params.index());
        let word = Value::Word(self.prices.read_data()[0].into());
        probe.module("prices", |probe| self.prices.probe_output(probe, word));
    }
}
