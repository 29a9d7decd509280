//! Finds the least clock ratio and tap depth at which each design keeps up.
//!
//! A tuner whose tap never fills behaves alike at every depth, so one run with the deepest tap gives the peak
//! occupancy, and the least depth is that peak or one more. The search assumes that a faster clock never loses more.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use serde::Serialize;

use super::grid::Varied;
use super::options::{ExploreOptions, SearchBounds};
use super::variant::{TraceRun, TunerSize, Variant};
use super::workers::Workers;
use super::workload::Workload;
use crate::Result;
use crate::area::Inventory;
use crate::hw::Buffer;
use crate::sim::{Cause, HwConfig, Rig, TapMode, l2_port};

/// A variant whose clock ratio and tap depth are left to the search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// Its other varied parameters.
    pub design: Varied,
    /// Where it loses nothing, slowest clock first: at the least clock ratio that will do, at the least that allows
    /// its shallowest tap, and at any higher one that was listed.
    pub lossless: Vec<OperatingPoint>,
    /// The same points for a design that is built to estimate, and so keeps up there without being exact.
    pub estimating: Vec<OperatingPoint>,
    /// Why no tap or clock makes it exact.
    pub inexact: Option<Cause>,
    #[serde(skip)]
    pub(super) hardware: HwConfig,
}

/// A clock, and the least tap depth at which a design then keeps up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// What the tuner takes with this tap.
    #[serde(flatten)]
    pub size: TunerSize,
    /// Tuner cycles in one processor cycle.
    pub clock_ratio: u32,
    /// The tuner's clock.
    pub clock_mhz: f64,
    /// The processor cycles of references that the tap holds.
    pub tap_depth: u32,
}

/// How one tuner did on all the traces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trial {
    KeptUp {
        peak_tap: u32,
    },
    TooSlow,
    /// Wrong although it saw every reference, which no tap or clock will cure.
    Inexact(Cause),
}

/// One design for each set of variants that differ only in clock ratio and tap depth. `None` after a stop.
pub fn designs(
    variants: &[Variant],
    bounds: SearchBounds,
    workload: &Workload,
    options: &ExploreOptions,
    workers: &Workers,
) -> Result<Option<Vec<Design>>> {
    let mut groups: Vec<Vec<&Variant>> = Vec::new();
    for variant in variants {
        let design = variant.varied.design();
        match groups.iter_mut().find(|group| group[0].varied.design() == design) {
            Some(group) => group.push(variant),
            None => groups.push(vec![variant]),
        }
    }
    let search = |listed: &Vec<&Variant>| Search::new(listed, bounds, workload, options).design();
    let designs = workers.map("designs searched", &groups, search)?;
    Ok((!options.stop.requested()).then_some(designs))
}

/// The search for one design.
struct Search<'a> {
    /// The variants of this design that have been run.
    listed: &'a [&'a Variant],
    /// The hardest trace first, so that a trial that fails does so soon.
    trace_order: Vec<usize>,
    highest_ratio: u32,
    deepest_tap: u32,
    workload: &'a Workload<'a>,
    options: &'a ExploreOptions,
}

impl<'a> Search<'a> {
    fn new(
        listed: &'a [&'a Variant],
        bounds: SearchBounds,
        workload: &'a Workload,
        options: &'a ExploreOptions,
    ) -> Self {
        let runs = &listed[0].traces;
        let mut trace_order: Vec<usize> = (0..runs.len()).collect();
        trace_order.sort_by_key(|&trace| Reverse(runs[trace].lost()));
        // Listed values count even beyond the bounds, so the answer is never worse than a listed variant.
        let ratios = listed.iter().map(|variant| variant.hardware.pace.clock_ratio);
        let depths = listed.iter().map(|variant| variant.traces[0].tap_depth);
        let highest_ratio = ratios.fold(bounds.max_clock_ratio, u32::max);
        let deepest_tap = depths.fold(bounds.max_tap_depth, u32::max);
        Self { listed, trace_order, highest_ratio, deepest_tap, workload, options }
    }

    fn design(&self) -> Result<Design> {
        let first = self.listed[0];
        let by_design = first.inexact.iter().copied().find(|&cause| !first.has_fault(cause));
        let mut design = Design {
            design: first.varied.design(),
            lossless: Vec::new(),
            estimating: Vec::new(),
            inexact: by_design,
            hardware: first.hardware.clone(),
        };
        match self.least_ratio()? {
            (_, Trial::TooSlow) => {}
            (_, Trial::Inexact(cause)) => design.inexact = Some(cause),
            (ratio, Trial::KeptUp { peak_tap }) => {
                let points = if by_design.is_some() { &mut design.estimating } else { &mut design.lossless };
                *points = self.points_from(self.least_tap(ratio, peak_tap)?)?;
            }
        }
        Ok(design)
    }

    /// Doubles the ratio until the deepest tap is enough, and then bisects.
    fn least_ratio(&self) -> Result<(u32, Trial)> {
        let mut enough = None;
        let mut too_slow = 0;
        let mut ratio = 1;
        loop {
            match self.trial(ratio, self.deepest_tap)? {
                Trial::TooSlow => too_slow = ratio,
                kept_up @ Trial::KeptUp { .. } => enough = Some((ratio, kept_up)),
                inexact @ Trial::Inexact(_) => return Ok((ratio, inexact)),
            }
            ratio = match enough {
                None if ratio == self.highest_ratio => return Ok((ratio, Trial::TooSlow)),
                None => self.highest_ratio.min(2 * ratio),
                Some((fast, _)) if fast > too_slow + 1 => fast.midpoint(too_slow),
                Some(least) => return Ok(least),
            };
        }
    }

    fn points_from(&self, slowest: OperatingPoint) -> Result<Vec<OperatingPoint>> {
        let mut points = vec![slowest];
        let listed = self.listed.iter().map(|variant| variant.hardware.pace.clock_ratio);
        for ratio in listed.filter(|&ratio| ratio > slowest.clock_ratio).collect::<BTreeSet<_>>() {
            if let Trial::KeptUp { peak_tap } = self.trial(ratio, self.deepest_tap)? {
                points.push(self.least_tap(ratio, peak_tap)?);
            }
        }
        points.extend(self.shallowest(slowest)?);
        points.sort_by_key(|point| point.clock_ratio);
        points.dedup();
        Ok(points)
    }

    /// The tap that the fastest clock needs, at the least ratio that makes do with it, if `slowest` needs more.
    fn shallowest(&self, slowest: OperatingPoint) -> Result<Option<OperatingPoint>> {
        if slowest.clock_ratio == self.highest_ratio {
            return Ok(None);
        }
        let Trial::KeptUp { peak_tap } = self.trial(self.highest_ratio, self.deepest_tap)? else {
            return Ok(None);
        };
        let tap_depth = self.least_tap(self.highest_ratio, peak_tap)?.tap_depth;
        if tap_depth >= slowest.tap_depth {
            return Ok(None);
        }
        let mut enough = self.highest_ratio;
        let mut too_slow = slowest.clock_ratio;
        while enough > too_slow + 1 {
            let ratio = enough.midpoint(too_slow);
            match self.trial(ratio, tap_depth)? {
                Trial::KeptUp { .. } => enough = ratio,
                _ => too_slow = ratio,
            }
        }
        self.point(enough, tap_depth).map(Some)
    }

    /// A full tap refuses a beat even while it is being popped, so the peak itself may be one too few.
    fn least_tap(&self, clock_ratio: u32, peak_tap: u32) -> Result<OperatingPoint> {
        let peak = peak_tap.max(1);
        let enough = matches!(self.trial(clock_ratio, peak)?, Trial::KeptUp { .. });
        self.point(clock_ratio, peak + u32::from(!enough))
    }

    fn point(&self, clock_ratio: u32, tap_depth: u32) -> Result<OperatingPoint> {
        let tuner =
            self.config(clock_ratio, tap_depth).build(&*l2_port::tuner_space(&self.options.space)?)?;
        let size = TunerSize::of(&Inventory::of(&tuner));
        Ok(OperatingPoint { size, clock_ratio, clock_mhz: self.options.clock_mhz(clock_ratio), tap_depth })
    }

    fn trial(&self, clock_ratio: u32, tap_depth: u32) -> Result<Trial> {
        if let Some(known) = self.known(clock_ratio, tap_depth) {
            return Ok(known);
        }
        let ExploreOptions { space, live, criteria, .. } = self.options;
        let rig = Rig::new(space, live.as_ref(), criteria)?.without_choice();
        let config = self.config(clock_ratio, tap_depth);
        let mut peak_tap = 0;
        for &trace in &self.trace_order {
            // Dropping keeps a run that falls behind as short as one that keeps up.
            let outcome = self.workload.run_checked(trace, &config, &rig, TapMode::Drop)?;
            let Some(outcome) = outcome.filter(|outcome| outcome.kept_up()) else {
                return Ok(Trial::TooSlow);
            };
            if let Some(fault) = outcome.faults().next() {
                return Ok(Trial::Inexact(fault.cause));
            }
            peak_tap = peak_tap.max(outcome.peak(Buffer::Tap) as u32);
        }
        Ok(Trial::KeptUp { peak_tap })
    }

    fn config(&self, clock_ratio: u32, tap_depth: u32) -> HwConfig {
        let mut config = self.listed[0].hardware.clone();
        config.pace.clock_ratio = clock_ratio;
        config.settings.tap.tap_depth = Some(tap_depth);
        config
    }

    /// What the listed variants already tell about a trial.
    fn known(&self, clock_ratio: u32, tap_depth: u32) -> Option<Trial> {
        let runs = self.listed.iter().flat_map(|variant| &variant.traces);
        // Stalls are counted too, so they alone may have saturated a counter.
        let incurable =
            |run: &TraceRun| run.faults.iter().copied().find(|&cause| cause != Cause::CounterSaturated);
        if let Some(cause) = runs.filter(|run| run.dropped == 0).find_map(incurable) {
            return Some(Trial::Inexact(cause));
        }
        let mut same_clock =
            self.listed.iter().filter(|variant| variant.hardware.pace.clock_ratio == clock_ratio);
        same_clock.find_map(|variant| {
            let listed_depth = variant.traces[0].tap_depth;
            let peak_tap = variant.peak_tap;
            if variant.keeps_up() {
                (listed_depth.min(peak_tap + 1) <= tap_depth).then_some(Trial::KeptUp { peak_tap })
            } else {
                (listed_depth >= tap_depth && variant.lost() > 0).then_some(Trial::TooSlow)
            }
        })
    }
}
