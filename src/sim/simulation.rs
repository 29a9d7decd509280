//! Drives the tuner as software on the chip would: program it, start it, stop it, wait for the interrupt and
//! read the results, all over APB.

use std::ops::Range;

use super::bench::{Bench, Watcher};
use super::check::Check;
use super::config::HwConfig;
use super::live::LiveCaches;
use super::outcome::{Inexact, Latency, Outcome, Phases, Snapshot};
use super::processor::Processor;
use super::shadow::Alternatives;
use super::{causes, coefficients, stalls};
use crate::area::Inventory;
use crate::energy::Selection;
use crate::engine::SoftwareEngine;
use crate::hw::regmap::{self, Column, Counter};
use crate::hw::{State, Tuner};
use crate::space::{Counts, Event, Side, Space, Tally};
use crate::text::keywords;
use crate::trace::Batch;
use crate::{Error, Result};

/// What happens when the tap, the FIFO that snoops the processor's bus, is full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TapMode {
    /// Lose nothing, and count the cycles for which the processor is held.
    #[default]
    Stall,
    /// Never hold the processor, and count the references that are lost.
    Drop,
}

keywords!(TapMode, "tap mode": Stall = "stall", Drop = "drop");

#[derive(Clone, Debug, Default)]
pub struct SimOptions {
    pub tap: TapMode,
    /// Run a software engine beside the model.
    pub check: bool,
    pub selection: Option<Selection>,
}

/// Observes a whole trace. The caller decides what to do about a failed check: see [`Outcome::verify`].
#[cfg(test)]
pub fn run(
    space: &Space,
    config: &HwConfig,
    options: &SimOptions,
    trace: &mut crate::Trace,
    watcher: Option<&mut dyn Watcher>,
) -> Result<Outcome> {
    let mut simulation = Simulation::new(space, config, options, watcher.map(|watcher| watcher as _))?;
    let mut observation = simulation.observe()?;
    while let Some(batch) = trace.next_batch()? {
        observation.feed(&batch)?;
    }
    observation.finish()
}

/// A tuner that has been reset and programmed, and can observe any number of times.
pub struct Simulation<'a> {
    space: &'a Space,
    config: &'a HwConfig,
    options: &'a SimOptions,
    live: Option<LiveCaches>,
    bench: Bench<'a>,
}

/// One observation in progress.
pub struct Observation<'s, 'a> {
    simulation: &'s mut Simulation<'a>,
    processor: Processor,
    live: Option<LiveCaches>,
    software: Option<SoftwareEngine>,
    clear_cycles: u64,
    first_beat: u64,
}

impl<'a> Simulation<'a> {
    pub fn new(
        space: &'a Space,
        config: &'a HwConfig,
        options: &'a SimOptions,
        watcher: Option<&'a mut dyn Watcher>,
    ) -> Result<Self> {
        let tuner = config.build(space)?;
        if tuner.params().tiny.is_some() {
            let cause = "the time-shared tuner works only in the closed loop; for a one-shot choice use the preset `compact`";
            return Err(Error::Usage(cause.into()));
        }
        let mut simulation = Self { space, config, options, live: None, bench: Bench::new(tuner, watcher) };
        // Checkpoints copy the tuner, and a copy cannot be refused, so there must be room for two.
        config.build(space)?;
        simulation.reset()?;
        Ok(simulation)
    }

    /// Makes the processor wait for the misses of these caches. Each observation starts with them as they are now.
    pub fn with_live(self, live: Option<LiveCaches>) -> Self {
        Self { live, ..self }
    }

    /// Asserts reset for a cycle, whatever the tuner is doing, and programs it again.
    pub fn reset(&mut self) -> Result<()> {
        let bench = &mut self.bench;
        let selection = self.options.selection.as_ref();
        bench.reset()?;
        let drop = if self.options.tap == TapMode::Drop { regmap::MODE_DROP } else { 0 };
        let mode = regmap::MODE_IRQ | drop;
        match selection {
            Some(selection) => bench.write_all(&coefficients::program(selection, bench.tuner.params(), mode)),
            None => bench.write(regmap::MODE, mode),
        }
    }

    /// Starts the tuner and waits until its SRAMs are clear. The last observation must have finished, or
    /// been ended by [`reset`](Self::reset).
    pub fn observe(&mut self) -> Result<Observation<'_, 'a>> {
        self.bench.write(regmap::CONTROL, regmap::CONTROL_START)?;
        let started = self.bench.tuner.cycle();
        self.bench.wait_until(|tuner| tuner.state() == State::Observe)?;
        let offset = self.bench.tuner.params().offset;
        let first_beat = self.bench.tuner.cycle();
        Ok(Observation {
            processor: Processor::new(self.config, offset, self.options.tap == TapMode::Drop),
            live: self.live.clone(),
            software: self.options.check.then(|| SoftwareEngine::covering(self.space)).transpose()?,
            clear_cycles: first_beat - started,
            first_beat,
            simulation: self,
        })
    }

    fn read_results(&mut self) -> Result<Vec<Tally>> {
        let scale = 1 << self.bench.tuner.params().sample_bits().0;
        let first = |row| Counter::Result { row, column: Column::Misses };
        collect_results(self.space, scale, |row, counts| {
            match counts.len() {
                2 => counts.copy_from_slice(&self.bench.read_counters::<2>(first(row))?),
                _ => counts.copy_from_slice(&self.bench.read_counters::<4>(first(row))?),
            }
            Ok(())
        })
    }
}

fn read_choice(bench: &mut Bench, options: &SimOptions) -> Result<Vec<Option<usize>>> {
    let sides = if options.selection.is_some() { bench.tuner.params().sides() } else { 0 };
    let choice = |&register: &u8| {
        let word = bench.read(register)?;
        Ok((word & regmap::CHOICE_FOUND != 0).then_some((word ^ regmap::CHOICE_FOUND) as usize))
    };
    [regmap::CHOICE0, regmap::CHOICE1][..sides].iter().map(choice).collect()
}

impl Observation<'_, '_> {
    pub fn feed(&mut self, batch: &Batch) -> Result<()> {
        self.feed_part(batch, 0..batch.references.len())
    }

    /// Pauses the processor for a miss of the last reference fed.
    pub fn wait(&mut self, cycles: f64) {
        self.processor.wait(cycles);
    }

    pub fn feed_part(&mut self, batch: &Batch, part: Range<usize>) -> Result<()> {
        let references = &batch.references[part.clone()];
        if let Some(software) = &mut self.software {
            software.try_feed(references)?;
        }
        let bench = &mut self.simulation.bench;
        for step in batch.steps(part) {
            self.processor.issue_step(bench, step)?;
            if let Some(live) = self.live.as_mut().filter(|_| step.cached) {
                self.processor.wait(live.access(step.reference));
            }
        }
        Ok(())
    }

    /// The counters as they stand, which lack the few references that are still in the tuner.
    pub fn peek(&self) -> Result<Snapshot> {
        self.snapshot(&self.simulation.bench.tuner, &self.processor)
    }

    /// What the counters would hold if the observation ended here. It stops a copy of the tuner, and goes on itself.
    pub fn drain_copy(&self) -> Result<Snapshot> {
        let mut bench = Bench::new(self.simulation.bench.tuner.clone(), None);
        let mut processor = self.processor.clone();
        stop_and_drain(&mut processor, &mut bench)?;
        self.snapshot(&bench.tuner, &processor)
    }

    /// The cycles from the first beat until the choice would stand if the observation ended here, and that choice.
    pub fn choose_on_copy(&self) -> Result<(u64, Vec<Option<usize>>)> {
        let mut bench = Bench::new(self.simulation.bench.tuner.clone(), None);
        stop_and_drain(&mut self.processor.clone(), &mut bench)?;
        bench.wait_until(|tuner| tuner.outputs().irq)?;
        Ok((bench.tuner.cycle() - self.first_beat, read_choice(&mut bench, self.simulation.options)?))
    }

    /// The bus cycles that wait in the tap.
    pub fn backlog(&self) -> usize {
        self.simulation.bench.tuner.tap_occupancy()
    }

    fn snapshot(&self, tuner: &Tuner, processor: &Processor) -> Result<Snapshot> {
        let results =
            collect_results(self.simulation.space, 1 << tuner.params().sample_bits().0, |row, counts| {
                for (count, column) in counts.iter_mut().zip(Column::ALL) {
                    *count = tuner.result_count(row, column);
                }
                Ok(())
            })?;
        Ok(Snapshot {
            results,
            activity: processor.activity,
            unstalled_cycles: processor.cycles * u64::from(self.simulation.config.pace.clock_ratio),
        })
    }

    /// The outcome's inventory counts activity since the simulation began, earlier observations included.
    pub fn finish(self) -> Result<Outcome> {
        let Self { simulation, mut processor, software, clear_cycles, first_beat, .. } = self;
        let bench = &mut simulation.bench;
        let observed = stop_and_drain(&mut processor, bench)?;
        let drained = bench.tuner.cycle();
        bench.wait_until(|tuner| tuner.outputs().irq)?;
        let phases = Phases {
            clear: clear_cycles,
            observe: observed - first_beat,
            drain: drained - observed,
            select: bench.tuner.cycle() - drained,
        };
        bench.write(regmap::IRQ, 1)?;
        let status = bench.read(regmap::STATUS)?;
        let choice = read_choice(bench, simulation.options)?;
        let results = simulation.read_results()?;

        let tuner = &simulation.bench.tuner;
        let references = processor.activity.references(Side::Unified);
        let stalls = stalls::charges(tuner, simulation.config, processor.cycles, references);
        let mut inexact = causes::explain(status, tuner, &processor, &stalls, drained - first_beat);
        inexact.extend(Inexact::of_policies(simulation.space));
        Ok(Outcome {
            params: tuner.params().clone(),
            activity: processor.activity,
            check: software.map(|mut software| Check::of(&results, software.tallies())),
            results,
            choice,
            inexact,
            phases,
            processor_cycles: processor.cycles,
            miss_cycles: processor.miss_cycles,
            stall_cycles: processor.stall_cycles,
            dropped: processor.dropped,
            stalls,
            beats: processor.beats,
            address_bits_needed: u64::BITS - processor.address_bits_seen.leading_zeros(),
            latency: latency(tuner),
            tap_timeline: processor.timeline.into_spans(),
            inventory: Inventory::of(tuner),
            alternatives: Alternatives::new(&simulation.space.shape, tuner.params().address.0),
        })
    }
}

/// Returns the cycle in which the processor finished.
fn stop_and_drain(processor: &mut Processor, bench: &mut Bench) -> Result<u64> {
    processor.finish(bench)?;
    let observed = bench.tuner.cycle();
    bench.write(regmap::CONTROL, regmap::CONTROL_STOP)?;
    bench.wait_until(Tuner::is_drained)?;
    Ok(observed)
}

/// `read` fills in the counters of one row, in the order of [`Column`]. A sampling tuner's counts are multiplied up.
fn collect_results(
    space: &Space,
    scale: u64,
    mut read: impl FnMut(usize, &mut [u64]) -> Result<()>,
) -> Result<Vec<Tally>> {
    let events = [Event::Miss, Event::Writeback, Event::L1iMiss, Event::L1dMiss];
    let columns = if space.is_two_level() { 4 } else { 2 };
    let mut tallies = Vec::new();
    for &side in space.tuned_sides() {
        for configuration in space.configurations_of(side) {
            let mut counts = [0; 4];
            read(tallies.len(), &mut counts[..columns])?;
            let counts = Counts::of([0, 1, 2, 3].map(|column| (events[column], counts[column] * scale)));
            tallies.push(Tally { side, configuration, counts });
        }
    }
    Ok(tallies)
}

fn latency(tuner: &Tuner) -> Latency {
    let (histogram, total, max) = tuner.monitor().latencies.clone().summary();
    Latency {
        mean: total as f64 / histogram.len().max(1) as f64,
        p99: histogram.value_at_quantile(0.99).min(max),
        max,
    }
}
