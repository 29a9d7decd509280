//! What `tune` is asked to do.

use super::candidates::{Candidates, with_energy_figures};
use crate::energy::{Criteria, Objective, Selection, Weights};
use crate::hw::Params;
use crate::sim::ledger::Terms;
use crate::sim::{HwConfig, Live, TapMode, l2_port};
use crate::space::Space;
use crate::text::keywords;
use crate::{Error, Result};

const DEFAULT_WINDOW: u64 = 50_000;
const WINDOWS_IN_INTERVAL: u64 = 4;
/// Keeps every sum of positions far from wrapping.
const LONGEST: u64 = 1_000_000_000_000_000;

/// Who decides when the tuner observes and when the cache changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TunePolicy {
    /// The tuner's autonomous mode, which wakes, switches and sleeps by itself.
    Auto,
    /// Software, which observes one window in each interval and applies every choice.
    Periodic,
}

keywords!(TunePolicy, "policy": Auto = "auto" | "autonomous", Periodic = "periodic");

/// What [`tune`](crate::tune()) simulates. Start from [`TuneOptions::new`] and assign the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TuneOptions {
    /// The configurations that the cache can take.
    pub space: Space,
    /// The tuner. [`TunePolicy::Auto`] adds the autonomous mode to it.
    pub hardware: HwConfig,
    /// What happens when the tuner falls behind.
    pub tap: TapMode,
    /// The configuration that the designer would have fixed. The cache starts in it, and the tuner is judged against
    /// it. The default is `live`, or else the largest.
    pub home: Option<Live>,
    /// Makes the processor wait for the misses of the tuned cache. Without it the processor never waits,
    /// except beside the time-shared tuner.
    pub live: Option<Live>,
    /// How configurations are ranked.
    pub criteria: Criteria,
    /// By default it is periodic if there is a window or an interval, or if the criteria need the whole selector.
    pub policy: Option<TunePolicy>,
    /// The references that the periodic policy observes each time: 50,000, or the interval if that is less.
    pub window: Option<u64>,
    /// The references from one periodic observation to the next: four windows.
    pub interval: Option<u64>,
    /// The ledger's opening balance, in refills of the home caches. The default is 2, and 0 turns the ledger off.
    pub allowance: f64,
    /// The share of the home caches' energy that the tuned caches may lose: 0, or a power of two from 1/128 to 1/2.
    /// The default is 1/32.
    pub slack: f64,
    /// Compare each periodic observation with a software engine.
    pub check: bool,
    /// With more than one, the other strategies have a thread of their own. The default is the machine's cores.
    pub threads: usize,
}

/// In references; `1 <= window <= interval`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub window: u64,
    pub interval: u64,
}

impl TuneOptions {
    /// The defaults of `cachetuner tune` for this space.
    pub fn new(space: Space) -> Self {
        Self {
            space,
            hardware: HwConfig::default(),
            tap: TapMode::default(),
            home: None,
            live: None,
            criteria: Criteria::default(),
            policy: None,
            window: None,
            interval: None,
            allowance: Terms::default().refills,
            slack: 0.5_f64.powi(Terms::default().slack_shift as i32),
            check: true,
            threads: crate::cores(),
        }
    }

    /// Refuses options that contradict each other, or a space that the tuner cannot cover, without reading a trace.
    pub fn validate(&self) -> Result<()> {
        self.schedule()?;
        self.chosen_policy()?;
        self.terms()?;
        self.criteria.check(&self.space)?;
        self.home_indices()?;
        self.hardware.params(&self.observed_space()?).map(drop)
    }

    /// The caches that the tuner is built for. They are LRU whatever the real ones are. Of a hierarchy whose L2 is not
    /// exclusive, they are the L2 caches alone.
    pub fn observed_space(&self) -> Result<Space> {
        Ok(l2_port::tuner_space(&self.narrowed()?.space)?.as_lru())
    }

    /// A tuner on the port of an L2 that is not exclusive changes only the L2, so the L1 caches stay as at home.
    pub(super) fn narrowed(&self) -> Result<Self> {
        if !l2_port::is_needed(&self.space) {
            return Ok(self.clone());
        }
        let (space, home) = l2_port::behind(&self.space, &Live::Index(self.home_indices()?[0]))?;
        Ok(Self { space, home: Some(Live::Index(home)), ..self.clone() })
    }

    /// The home configuration of each side.
    pub(super) fn home_indices(&self) -> Result<Vec<usize>> {
        let selection = with_energy_figures(&self.space, &self.criteria);
        let sides = Candidates::of(&self.space, &self.criteria, &selection);
        if sides.iter().any(|side| side.allowed().next().is_none()) {
            let within =
                if self.criteria.max_size.is_some() { " is within the option `max_size` and" } else { "" };
            let cause =
                format!("no configuration{within} has energy figures, so there is nothing to compare");
            return Err(Error::input(&self.space.name, cause));
        }
        let (given, option) = match &self.home {
            Some(home) => (Some(home), "the option `home`"),
            None => (self.live.as_ref(), "the option `live`"),
        };
        let indices = match given {
            None | Some(Live::Largest) => sides.iter().map(Candidates::largest).collect(),
            Some(given) => given.indices_for(option, &self.space)?,
        };
        if sides.iter().zip(&indices).any(|(side, &index)| !side.weights[index].allowed) {
            return Err(Error::Usage(format!(
                "{option} must be within the option `max_size`, and must have energy figures"
            )));
        }
        Ok(indices)
    }

    /// What the tuner is programmed with.
    pub(super) fn selection(&self) -> Result<Selection> {
        let mut selection = with_energy_figures(&self.space, &self.criteria);
        if l2_port::is_needed(&self.space) {
            let at_the_port = l2_port::selection(&self.space, &self.criteria)?.weights;
            for (whole, port) in selection.weights.iter_mut().zip(at_the_port) {
                *whole = Weights { allowed: whole.allowed, ..port };
            }
        }
        Ok(selection)
    }

    /// A processor that never waits is the worst case for a tuner that can hold it. The time-shared tuner cannot, and
    /// does its work while the processor waits for a miss.
    pub(crate) fn waits(&self, params: &Params) -> bool {
        self.live.is_some() || params.tiny.is_some()
    }

    /// The tuner that is simulated: [`hardware`](Self::hardware), with the autonomous mode if the policy needs it.
    pub fn built_hardware(&self) -> HwConfig {
        let mut hardware = self.hardware.clone();
        if matches!(self.chosen_policy(), Ok(TunePolicy::Auto)) {
            hardware.settings.selector.autonomous = 1;
        }
        hardware
    }

    /// Refuses options under which a watcher could not see every cycle.
    pub(super) fn validate_for_watching(&self) -> Result<()> {
        match self.chosen_policy()? {
            TunePolicy::Auto => Ok(()),
            TunePolicy::Periodic => Err(Error::Usage(
                "only the autonomous policy has a waveform, since the periodic one does not clock the tuner between \
                 its observations; `run` shows one observation"
                    .into(),
            )),
        }
    }

    pub(super) fn terms(&self) -> Result<Terms> {
        let shift =
            (1..=7).find(|&shift| 0.5_f64.powi(shift) == self.slack).or((self.slack == 0.0).then_some(0));
        let Some(shift) = shift else {
            return Err(Error::Usage(
                "the option `slack` must be 0, or a power of two from 1/128 to 1/2".into(),
            ));
        };
        if !(self.allowance.is_finite() && self.allowance >= 0.0) {
            return Err(Error::Usage("the option `allowance` must be a number of refills, from 0 up".into()));
        }
        let (terms, usual) = (Terms { slack_shift: shift as u32, refills: self.allowance }, Terms::default());
        let is_usual = (terms.slack_shift, terms.refills) == (usual.slack_shift, usual.refills);
        if !is_usual && self.chosen_policy()? == TunePolicy::Periodic {
            return Err(Error::Usage(
                "the ledger's allowance and slack work only with the option `policy=auto`, and the policy is periodic".into(),
            ));
        }
        Ok(terms)
    }

    pub(super) fn schedule(&self) -> Result<Schedule> {
        for (option, length) in
            [("the option `window`", self.window), ("the option `interval`", self.interval)]
        {
            if length.is_some_and(|length| !(1..=LONGEST).contains(&length)) {
                return Err(Error::Usage(format!("{option} must be from 1 to 10^15 references")));
            }
        }
        let window = self.window.unwrap_or(DEFAULT_WINDOW.min(self.interval.unwrap_or(LONGEST)));
        let interval = self.interval.unwrap_or(WINDOWS_IN_INTERVAL * window);
        if window > interval {
            return Err(Error::Usage(format!(
                "a window of {window} references does not fit in an interval of {interval}"
            )));
        }
        Ok(Schedule { window, interval })
    }

    /// What was asked for that the autonomous mode cannot do, as an error cites it and as a flag.
    pub(crate) fn needs_periodic(&self) -> Option<(&'static str, &'static str)> {
        let left_out = self.hardware.changes.iter().any(|(key, _)| key == "autonomous")
            && self.hardware.settings.selector.autonomous == 0;
        let needs = [
            (self.window.is_some(), "the option `window`", "--window"),
            (self.interval.is_some(), "the option `interval`", "--interval"),
            (
                self.criteria.objective == Objective::EnergyDelay,
                "the option `objective=energy-delay`",
                "--objective energy-delay",
            ),
            (self.criteria.max_miss_rate.is_some(), "the option `max_miss_rate`", "--max-miss-rate"),
            (left_out, "the parameter `autonomous=0`", "--set autonomous=0"),
        ];
        needs.into_iter().find_map(|(given, option, flag)| given.then_some((option, flag)))
    }

    pub(super) fn chosen_policy(&self) -> Result<TunePolicy> {
        match (self.policy, self.needs_periodic()) {
            (Some(TunePolicy::Auto), Some((option, _))) => Err(Error::Usage(format!(
                "{option} works only with the option `policy=periodic`, and the policy is auto"
            ))),
            (Some(policy), _) => Ok(policy),
            (None, Some(_)) => Ok(TunePolicy::Periodic),
            (None, None) => Ok(TunePolicy::Auto),
        }
    }
}
