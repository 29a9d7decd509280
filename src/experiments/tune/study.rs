//! Runs the tuner and the baselines over the programs, and draws up the comparison.

use super::baselines::{BaselineEndings, Baselines};
use super::candidates::{Candidates, with_energy_figures};
use super::comparison::Comparison;
use super::options::{TuneOptions, TunePolicy};
use super::programs::Programs;
use super::promise::Margin;
use super::result::{Autonomous, Strategy, TuneHardware, TuneResult};
use super::tuned::Tuned;
use super::{autonomous, periodic};
use crate::area::Inventory;
use crate::area::hardware_cost::HardwareCost;
use crate::energy::CacheArea;
use crate::results::Limits;
use crate::sim::own_energy::Meter;
use crate::sim::setup::Allowance;
use crate::sim::{Cause, Watcher, share_cpi};
use crate::trace::{Trace, TraceSummary};
use crate::{Error, Result, SCHEMA};

/// Lets the clocked tuner reconfigure a cache while a program runs, and compares the energy, the tuner's own
/// included, with that of fixed caches.
///
/// ```
/// use cachetuner::tune::{Strategy, TuneOptions, tune};
/// use cachetuner::{Space, Trace};
///
/// let result = tune(&TuneOptions::new(Space::load("spce18")?), &mut Trace::open("sample:phases")?)?;
/// assert!(result.strategy(Strategy::Tuner).share_of_home < 1.0);
/// # Ok::<(), cachetuner::Error>(())
/// ```
pub fn tune(options: &TuneOptions, trace: &mut Trace) -> Result<TuneResult> {
    tune_sequence(options, std::slice::from_mut(trace))
}

/// As [`tune()`], for several programs that run one after another on one cache.
pub fn tune_sequence(options: &TuneOptions, traces: &mut [Trace]) -> Result<TuneResult> {
    study(options, traces, None)
}

/// As [`tune_sequence`], and shows every cycle of the tuner to a watcher, such as a waveform. The tuner is
/// [`TuneOptions::built_hardware`].
pub fn tune_watched(
    options: &TuneOptions,
    traces: &mut [Trace],
    watcher: &mut dyn Watcher,
) -> Result<TuneResult> {
    options.validate_for_watching()?;
    study(options, traces, Some(watcher))
}

fn study(
    options: &TuneOptions,
    traces: &mut [Trace],
    watcher: Option<&mut dyn Watcher>,
) -> Result<TuneResult> {
    options.validate()?;
    let policy = options.chosen_policy()?;
    let schedule = options.schedule()?;
    let mut options = TuneOptions { hardware: options.built_hardware(), ..options.narrowed()? };
    let cpi_warning = share_cpi(&mut options.hardware, &mut options.criteria);
    let TuneOptions { space, hardware, criteria, .. } = &options;

    let observed = &options.observed_space()?;
    let selection = with_energy_figures(space, criteria);
    let sides = Candidates::of(space, criteria, &selection);
    let extrapolated = sides.iter().any(|side| side.allowed().any(|index| side.is_extrapolated(index)));
    let home = options.home_indices()?;
    let params = hardware.params(observed)?;
    let inventory = Inventory::of(&hardware.build(observed)?);
    let own_area_mm2 = HardwareCost::of(&inventory).area_mm2;
    let meter = Meter::new(&criteria.model, &params, &inventory);
    let waits = options.waits(&params);
    let mut tuned = Tuned::new(&sides, &home, meter, waits)?;

    let mut baselines = Baselines::new(&sides, own_area_mm2, schedule)?;
    let autonomous = baselines.beside(options.threads, |feed| {
        let programs = &mut Programs::new(traces, feed);
        match policy {
            TunePolicy::Auto => {
                let allowance = autonomous::run(&options, programs, &mut tuned, watcher)?;
                allowance.map(|allowance| describe_autonomous(&options, &inventory, allowance)).transpose()
            }
            TunePolicy::Periodic => periodic::run(&options, programs, &mut tuned).map(|()| None),
        }
    })?;
    let traces: Vec<TraceSummary> = traces.iter().map(Trace::summary).collect();
    let references = tuned.position();
    if sides.iter().all(|side| tuned.now.activity.references(side.side) == 0) {
        let name = traces.first().map_or("the list of traces", |trace| &trace.name);
        return Err(Error::input(name, "no references to tune for: none reaches a cache"));
    }

    let own = tuned.own_energy();
    let [mut tuner, home] = tuned.finish();
    let Tuned { now, meter, log, margin, .. } = tuned;
    let BaselineEndings { largest, best_fixed, equal_area, mut oracle, mut intrusive } = baselines.finish();
    let used = sides.iter().filter(|side| side.is_used(now));
    let configurable_mm2 = used.map(|side| side.built_area_mm2).sum();
    for configurable in [&mut tuner, &mut oracle, &mut intrusive] {
        configurable.area_mm2 = configurable_mm2;
    }
    let ungated_nj = meter.ungated_nj(tuner.totals.cycles);
    let comparison = Comparison {
        endings: [largest, best_fixed, oracle, tuner, intrusive, home, equal_area],
        own,
        own_area_mm2,
        stall_cycles: meter.work().stall_cycles,
        duty_cycle: log.observed_references as f64 / references as f64,
        exact: log.inexact_observations == 0,
    };
    let endings = || Strategy::ALL.iter().copied().zip(&comparison.endings);
    Ok(TuneResult {
        schema: SCHEMA,
        space: space.name.clone(),
        references,
        exact: comparison.exact,
        sampled: log.causes.iter().any(|inexact| inexact.cause == Cause::Sampled),
        checked: options.check && policy == TunePolicy::Periodic,
        extrapolated: extrapolated || comparison.endings.iter().any(|ending| ending.extrapolated),
        inexact: log.causes,
        objective: criteria.objective,
        limits: Limits::of(criteria),
        assumptions: criteria.model.assumptions.clone(),
        trace: traces[0].clone(),
        partial: traces.iter().any(|trace| trace.partial),
        traces,
        hardware: TuneHardware {
            name: hardware.name.clone(),
            parameters: hardware.as_reported(&params),
            area_mm2: own_area_mm2,
            area_share: CacheArea::total_mm2(space).map(|caches| own_area_mm2 / caches),
            tap: options.tap,
            waits_for_misses: waits,
            stall_cycles: comparison.stall_cycles,
            dropped: log.dropped,
        },
        policy,
        autonomous,
        window: schedule.window,
        interval: schedule.interval,
        observations: log.observations,
        duty_cycle: comparison.duty_cycle,
        idle_cycles: now.idle_cycles() as u64,
        verdict: comparison.verdict(policy),
        against: comparison.balances(),
        promise: margin.map(Margin::into_promise),
        tuner_energy: comparison.tuner_energy(ungated_nj),
        strategies: Strategy::ALL.iter().map(|&strategy| comparison.row(strategy)).collect(),
        configurations: endings()
            .map(|(strategy, ending)| (strategy, ending.configurations.clone()))
            .collect(),
        programs: log.programs,
        decisions: log.decisions,
        timeline: (endings().filter(|(_, ending)| !ending.samples.is_empty()))
            .map(|(strategy, ending)| (strategy, ending.samples.clone()))
            .collect(),
        applied: log.applied,
        without_choice: log.without_choice,
        inexact_observations: log.inexact_observations,
        cpi_warning,
        options: options.clone(),
    })
}

fn describe_autonomous(
    options: &TuneOptions,
    inventory: &Inventory,
    allowance: Allowance,
) -> Result<Autonomous> {
    let mut plain = options.hardware.clone();
    plain.settings.selector.autonomous = 0;
    let [with, without] =
        [inventory, &Inventory::of(&plain.build(&options.observed_space()?)?)].map(HardwareCost::of);
    Ok(Autonomous {
        allowance,
        added_storage_bits: with.storage_bits - without.storage_bits,
        added_area_mm2: with.area_mm2 - without.area_mm2,
    })
}
