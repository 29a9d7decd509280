//! The autonomous policy. Software programs the tuner once. After that every cycle of the programs goes through the
//! clocked model, which sees the live cache's misses on its pins and has the cache follow its configuration pins.

use super::options::TuneOptions;
use super::programs::{Issued, Programs};
use super::promise::{Exception, Margin};
use super::tuned::{Decision, Tuned};
use crate::Result;
use crate::area::Inventory;
use crate::engine::Effects;
use crate::hw::regmap;
use crate::sim::bench::Bench;
use crate::sim::ledger::{Prices, Terms};
use crate::sim::own_energy::Work;
use crate::sim::processor::{Processor, Wakings};
use crate::sim::setup::{self, Allowance, Launch};
use crate::sim::{Inexact, TapMode, Watcher, causes, l2_port};
use crate::space::Event;
use crate::trace::{Kind, Step};

struct ClosedLoop<'t, 'a, 'w> {
    bench: Bench<'w>,
    processor: Processor,
    tuned: &'t mut Tuned<'a>,
    clock_ratio: f64,
    /// What the ledger counts in, if it is on.
    unit_nj: Option<f64>,
    /// The position at which the tuner last woke.
    woke: u64,
    /// Since the launch.
    work: Work,
    /// Waits of the program, while the tuner was awake, that the clocked processor did not make.
    unclocked_cycles: f64,
}

pub fn run(
    options: &TuneOptions,
    programs: &mut Programs,
    tuned: &mut Tuned,
    watcher: Option<&mut dyn Watcher>,
) -> Result<Option<Allowance>> {
    let hardware = &options.hardware;
    let Launch { writes, allowance, prices } = launch(options, options.terms()?)?;
    tuned.margin = margin(options, prices.as_ref())?;
    let mut bench =
        Bench::new(hardware.build(&options.observed_space()?)?, watcher.map(|watcher| watcher as _));
    bench.reset()?;
    bench.write_all(&writes)?;

    let drops = options.tap == TapMode::Drop;
    let mut processor = Processor::new(hardware, bench.tuner.params().offset, drops);
    processor.wakings = Some(Wakings::new());
    let mut closed_loop = ClosedLoop {
        processor,
        bench,
        tuned,
        clock_ratio: hardware.pace.clock_ratio.into(),
        unit_nj: prices.filter(|_| options.allowance > 0.0).map(|prices| prices.unit_nj),
        woke: 0,
        work: Work::default(),
        unclocked_cycles: 0.0,
    };
    closed_loop.run(programs)?;
    Ok(allowance)
}

fn launch(options: &TuneOptions, terms: Terms) -> Result<Launch> {
    let (space, selection, home) = (options.observed_space()?, options.selection()?, options.home_indices()?);
    let modes = if options.tap == TapMode::Drop { regmap::MODE_DROP } else { 0 };
    setup::launch(&space, &options.hardware, (&options.criteria.model, &selection), &home, terms, modes)
}

/// The promise to check, if these prices make one.
fn margin(options: &TuneOptions, prices: Option<&Prices>) -> Result<Option<Margin>> {
    let exceptions = [
        (options.allowance == 0.0, Exception::LedgerOff),
        (!options.space.unlike_lru().is_empty(), Exception::NotLru),
        (l2_port::is_needed(&options.space), Exception::L2Port),
    ];
    let exceptions = exceptions.into_iter().filter_map(|(applies, exception)| applies.then_some(exception));
    let mut prices = prices.cloned();
    if options.allowance == 0.0 {
        prices = launch(options, Terms { refills: Terms::default().refills, ..options.terms()? })?.prices;
    }
    Ok(prices.map(|prices| Margin::new(&prices, exceptions.collect())))
}

/// Tells the tuner's pins what a reference did. To a tuner on its port, an L2 is a data cache, which reports a line as
/// dirty when it writes it back.
#[inline]
fn pulse(bench: &mut Bench, kind: Kind, Effects { counts, dirtied, .. }: &Effects, at_l2: bool) {
    let lines_read = counts.misses() - counts[Event::WriteAround] + counts[Event::Prefetch];
    bench.live_misses[usize::from(at_l2 || kind != Kind::Fetch)] += lines_read;
    if at_l2 {
        bench.live_dirty += counts[Event::Writeback];
    } else {
        bench.live_dirty += dirtied;
        bench.live_l1_misses[0] += counts[Event::L1iMiss] + counts[Event::L1iPrefetch];
        bench.live_l1_misses[1] += counts[Event::L1dMiss] + counts[Event::L1dPrefetch];
    }
}

impl ClosedLoop<'_, '_, '_> {
    fn run(&mut self, programs: &mut Programs) -> Result<()> {
        let mut configured = self.bench.tuner.configs();
        while let Some(part) = programs.next_part()? {
            let (batch, program) = (&part.batch, part.program);
            if batch.is_timed() || !batch.uncached.is_empty() {
                part.steps().try_for_each(|step| self.issue(Issued { step, program }, &mut configured))?;
                continue;
            }
            // The same, in a loop that is compiled for the commonest kind of trace.
            for &reference in &batch.references {
                self.issue(
                    Issued { step: Step { reference, cycle: None, cached: true }, program },
                    &mut configured,
                )?;
            }
        }
        self.processor.finish(&mut self.bench)?;
        self.processor.wakings.iter_mut().for_each(|wakings| wakings.end_waking(&self.bench.tuner));
        self.log_observations();
        self.charge();
        self.tuned.log.observed_references = self.work.references;
        self.tuned.log.dropped = self.processor.dropped;
        Ok(())
    }

    /// `configured` is what the caches are.
    #[inline(always)]
    fn issue(&mut self, issued: Issued, configured: &mut [u16; 2]) -> Result<()> {
        if self.tuned.is_sample_due() {
            self.charge();
        }
        self.processor.issue_step(&mut self.bench, self.tuned.on_bus(issued.step))?;
        if !self.wakings().ended.is_empty() {
            self.log_observations();
        }
        if self.bench.tuner.configs() != *configured {
            *configured = self.bench.tuner.configs();
            self.switch(*configured);
        }

        let at_l2 = self.tuned.at_l2;
        if let Some(access) = self.tuned.access(issued) {
            for request in access.requests(issued.step) {
                self.processor.issue_step(&mut self.bench, request)?;
            }
            pulse(&mut self.bench, issued.step.reference.kind, access.effects, at_l2);
            let wait = access.wait();
            self.wait(wait);
        }
        if self.wakings().is_awake() {
            self.work.references += u64::from(issued.step.cached);
        } else {
            self.woke = self.tuned.position();
        }
        Ok(())
    }

    #[inline]
    fn wakings(&self) -> &Wakings {
        self.processor.wakings.as_ref().expect("the processor of a closed loop follows the wakings")
    }

    #[inline]
    fn wait(&mut self, cycles: f64) {
        if self.tuned.waits {
            self.processor.wait(cycles);
        } else if self.wakings().is_awake() {
            self.unclocked_cycles += cycles;
        }
    }

    fn inexact(&self, status: u32, cycles: u64) -> Vec<Inexact> {
        let mut causes = causes::explain(status, &self.bench.tuner, &self.processor, &[], cycles);
        causes.extend(self.tuned.log.always_inexact.clone());
        causes
    }

    #[cold]
    fn log_observations(&mut self) {
        let ended = self.processor.wakings.as_mut().map(|wakings| std::mem::take(&mut wakings.ended));
        for (status, cycles) in ended.into_iter().flatten() {
            let inexact = self.inexact(status, cycles);
            self.tuned.log.observed(&inexact, self.bench.tuner.params());
        }
    }

    /// The cache acknowledges at once. The processor then waits for the flush, if it waits at all.
    #[cold]
    fn switch(&mut self, configured: [u16; 2]) {
        self.note_stalls();
        for (side, &index) in configured.iter().enumerate().take(self.tuned.caches.indices().count()) {
            let flush_cycles = self.tuned.reconfigure(side, index.into());
            self.wait(flush_cycles.unwrap_or(0.0));
        }
        let position = self.tuned.position();
        let tuner = &self.bench.tuner;
        self.tuned.log.decided(Decision {
            window_start: self.woke,
            window_end: position,
            applied_at: Some(position),
            exact: self.inexact(tuner.status(), self.wakings().since_waking(tuner)).is_empty(),
            changed: true,
            configurations: self.tuned.configurations(),
        });
    }

    /// Adds the stalls since the last call, in all of which the caches leaked as they do now.
    fn note_stalls(&mut self) {
        let new = self.processor.stall_cycles - self.work.stall_cycles;
        self.work.stall_cycles += new;
        self.work.stall_leakage_nj += new as f64 * self.tuned.caches.leakage_nj(self.tuned.now);
        self.tuned.stall_cycles = self.work.stall_cycles;
    }

    /// Brings the meter up to date.
    #[cold]
    fn charge(&mut self) {
        self.note_stalls();
        let tuner = &self.bench.tuner;
        let awake = self.wakings().awake_cycles(tuner);
        let totals = self.tuned.totals();
        self.work = Work {
            observing: awake,
            scoring: tuner.scoring_cycles(),
            powered: awake as f64 / self.clock_ratio + self.unclocked_cycles,
            credited_references: self.tuned.position(),
            credited_misses: totals.misses,
            ledger_clocks: tuner.ledger_clocks(),
            ..self.work
        };
        let balance = tuner.balance_units().zip(self.unit_nj);
        self.tuned.balance_nj = balance.map(|(units, unit_nj)| units as f64 * unit_nj);
        self.tuned.meter.read(self.work, &Inventory::of(tuner));
    }
}
