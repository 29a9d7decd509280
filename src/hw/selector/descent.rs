//! Names the hierarchies that the selector scores when it does not score them all.
//!
//! For each line size it starts from the first cache in each role, and tries every L2, L1I, L1D and again L2, each
//! beside the best of the others so far. The winner meets the *champion*, which is that of the earlier line sizes.
//! In autonomous mode the last trial is the live hierarchy.

use crate::hw::cells::{Clocked, DataReg, Width};
use crate::hw::probe::Probe;
use crate::hw::uspacs::{Catalogue, L1D, L1I, L2, Location};

/// The live configuration, while the tuner is autonomous.
#[derive(Clone, Copy, Debug)]
pub struct Live {
    pub index: u16,
    pub at_home: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Pass {
    #[default]
    L2,
    L1i,
    L1d,
    L2Again,
    Champion,
    Live,
}

const PASS_NAMES: &[&str] = &["L2", "L1I", "L1D", "L2_AGAIN", "CHAMPION", "LIVE"];

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    pass: Pass,
    /// The cache that is tried in the pass's role.
    trial: usize,
    /// The best hierarchy of this line size so far.
    best: Location,
    champion: u16,
}

/// What the selector found for the present trial.
#[derive(Clone, Copy, Debug)]
pub struct Compared {
    pub better: bool,
    /// Its choice before this trial.
    pub choice: u16,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(catalogue))]
pub struct Descent {
    catalogue: Catalogue,
    regs: DataReg<Regs>,
}

impl Descent {
    pub fn new(catalogue: Catalogue) -> Self {
        Self { catalogue, regs: DataReg::default() }
    }

    fn role(&self) -> Option<usize> {
        match self.regs.q().pass {
            Pass::L1i => Some(L1I),
            Pass::L1d => Some(L1D),
            Pass::L2 | Pass::L2Again => Some(L2),
            Pass::Champion | Pass::Live => None,
        }
    }

    fn tried(&self) -> Location {
        let Regs { trial, mut best, .. } = *self.regs.q();
        self.role().inspect(|&role| best.caches[role] = trial);
        best
    }

    pub fn index(&self, live: Option<Live>) -> u16 {
        match self.regs.q().pass {
            Pass::Champion => self.regs.q().champion,
            Pass::Live => live.map_or(0, |live| live.index),
            _ => self.catalogue.index(self.tried()) as u16,
        }
    }

    /// The trial is the first of its line size, and so has nothing to beat.
    pub fn is_first(&self) -> bool {
        self.regs.q().pass == Pass::L2 && self.regs.q().trial == 0
    }

    /// The trial is the best so far, and so need not be scored.
    pub fn is_known(&self) -> bool {
        let q = self.regs.q();
        !self.is_first() && self.role().is_some_and(|role| q.trial == q.best.caches[role])
    }

    pub fn is_live(&self) -> bool {
        self.regs.q().pass == Pass::Live
    }

    fn ends_pass(&self) -> bool {
        let q = self.regs.q();
        self.role().is_none_or(|role| q.trial + 1 == self.catalogue.counts(q.best.line)[role])
    }

    fn ends_line(&self) -> bool {
        let q = self.regs.q();
        self.ends_pass() && q.pass == if q.best.line == 0 { Pass::L2Again } else { Pass::Champion }
    }

    fn is_last_line(&self) -> bool {
        self.regs.q().best.line + 1 == self.catalogue.line_sizes()
    }

    pub fn is_last(&self, live: Option<Live>) -> bool {
        self.is_live() || (self.ends_line() && self.is_last_line() && live.is_none())
    }

    pub fn step(&mut self, start: bool, compared: Option<Compared>) {
        let q = *self.regs.q();
        let mut d = q;
        if start {
            d = Regs { champion: q.champion, ..Regs::default() };
        } else if let Some(Compared { better, choice }) = compared {
            if better {
                d.best = self.tried();
            }
            if self.is_first() {
                d.champion = choice;
            }
            d.trial = if self.ends_pass() { 0 } else { q.trial + 1 };
            if self.ends_line() && !self.is_last_line() {
                d.pass = Pass::L2;
                d.best = Location { line: q.best.line + 1, caches: [0; 3] };
            } else if self.ends_pass() {
                d.pass = match q.pass {
                    Pass::L2 => Pass::L1i,
                    Pass::L1i => Pass::L1d,
                    Pass::L1d => Pass::L2Again,
                    Pass::L2Again if !self.ends_line() => Pass::Champion,
                    _ => Pass::Live,
                };
            }
        }
        *self.regs.d() = d;
    }

    pub fn probe(&self, probe: &mut dyn Probe, index: Width) {
        let q = self.regs.q();
        let most = self.catalogue.caches().map(|(_, _, cache)| cache).max().unwrap_or(0);
        let cache = Width::holding(most);
        probe.state(PASS_NAMES, q.pass as u8);
        probe.reg("line_q", Width::indexing(self.catalogue.line_sizes()), q.best.line);
        probe.reg("trial_q", cache, q.trial);
        for (name, best) in ["l1i_q", "l1d_q", "l2_q"].into_iter().zip(q.best.caches) {
            probe.reg(name, cache, best);
        }
        probe.reg("champion_q", index, q.champion);
        probe.adders(5, index);
    }
}
