//! What each strategy cost, and whether the tuner paid for itself.

use super::overhead::Overhead;
use super::spend::Spend;
use super::timeline::Sample;
use crate::energy::Counts;
use crate::sim::{Inexact, Outcome};
use crate::space::Side;

/// A long run keeps only its first decisions.
pub const MOST_DECISIONS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Largest,
    BestFixed,
    Oracle,
    Tuner,
    Intrusive,
}

impl Strategy {
    pub const ALL: [Self; 5] = [Self::Largest, Self::BestFixed, Self::Oracle, Self::Tuner, Self::Intrusive];
}

/// One strategy's run through the trace.
#[derive(Clone, Debug)]
pub struct Course {
    /// With the tuner's own energy and stalls.
    pub total: Spend,
    /// Without them.
    pub cache_energy_nj: f64,
    /// Each side's count apart.
    pub reconfigurations: u64,
    pub flushed_lines: u64,
    /// At the end, for each side that has references.
    pub configurations: Vec<Counts>,
    /// Empty for the best fixed cache, which is known only at the end.
    pub timeline: Vec<Sample>,
}

/// One observation. Positions are counts of the references that came before.
#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub window_start: u64,
    pub window_end: u64,
    /// `None` if the trace ended first.
    pub applied_at: Option<u64>,
    pub changed: bool,
    pub exact: bool,
    /// What the live caches were after it.
    pub configurations: Vec<Counts>,
}

/// The observations, added up.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub observations: u64,
    pub observed_references: u64,
    /// Observations whose choice came before the end of the trace.
    pub applied: u64,
    /// Observations in which the selector found nothing within the limits for some side.
    pub without_choice: u64,
    pub inexact_observations: u64,
    /// Each cause as it first came up, with the number of observations that had it.
    pub causes: Vec<(Inexact, u64)>,
    pub dropped: u64,
    pub decisions: Vec<Decision>,
}

impl Log {
    pub(super) fn add(&mut self, outcome: &Outcome, decision: Decision) {
        self.observations += 1;
        self.observed_references += decision.window_end - decision.window_start;
        self.applied += u64::from(decision.applied_at.is_some());
        let sides: &[Side] =
            if outcome.choice.len() == 2 { &[Side::Instr, Side::Data] } else { &[Side::Unified] };
        let mut choices = sides.iter().zip(&outcome.choice);
        let refused =
            choices.any(|(&side, choice)| choice.is_none() && outcome.activity.references(side) > 0);
        self.without_choice += u64::from(refused);
        self.inexact_observations += u64::from(!decision.exact);
        self.dropped += outcome.dropped;
        for inexact in &outcome.inexact {
            match self.causes.iter_mut().find(|(known, _)| known.cause == inexact.cause) {
                Some((_, observations)) => *observations += 1,
                None => self.causes.push((inexact.clone(), 1)),
            }
        }
        self.decisions.extend((self.decisions.len() < MOST_DECISIONS).then_some(decision));
    }
}

#[derive(Clone, Debug)]
pub struct Study {
    pub references: u64,
    pub(super) courses: [Course; Strategy::ALL.len()],
    pub log: Log,
    pub overhead: Overhead,
    /// What the tuner would leak on top of `overhead` if it were never switched off.
    pub ungated_nj: f64,
    /// Processor cycles.
    pub stall_cycles: u64,
    /// Some allowed configuration's energy is not from a row of the table.
    pub extrapolated: bool,
}

impl Study {
    pub fn course(&self, strategy: Strategy) -> &Course {
        &self.courses[strategy as usize]
    }

    pub fn energy_nj(&self, strategy: Strategy) -> f64 {
        self.course(strategy).total.energy_nj
    }

    /// The share of the references that the tuner observed.
    pub fn duty_cycle(&self) -> f64 {
        self.log.observed_references as f64 / self.references as f64
    }

    /// What the tuned caches saved against a fixed cache, after flushes and refills but before the tuner's own energy.
    pub fn cache_saving_nj(&self, baseline: Strategy) -> f64 {
        self.energy_nj(baseline) - self.course(Strategy::Tuner).cache_energy_nj
    }

    pub fn net_saving_nj(&self, baseline: Strategy) -> f64 {
        self.cache_saving_nj(baseline) - self.overhead.total()
    }

    /// The highest duty cycle at which the tuner would pay for itself, if the caches saved as much as they did here.
    pub fn break_even(&self, baseline: Strategy) -> Option<f64> {
        let spare = self.cache_saving_nj(baseline) - self.overhead.standby;
        (spare > 0.0).then(|| (self.duty_cycle() * spare / self.overhead.active()).min(1.0))
    }
}
