//! `cachetuner explore`.

mod search;
mod variants;
mod workers;
mod workload;

use std::path::{Path, PathBuf};

use self::search::Search;
use self::variants::{Axis, Grid};
use self::workers::Workers;
use self::workload::Workload;
use super::options::{EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, warn_of_gaps};
use super::session::{Outputs, TraceArgs, interrupted, warn};
use crate::Result;
use crate::report::explore::{Bounds, ExploreReport, TraceRun, Variant};
use crate::sim::RunOptions;

/// Compare variants of the tuner, and find the cheapest that loses nothing on these traces
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner explore sample:sort sample:matmul
  cachetuner explore sample:sort --vary lanes=1,2,4,8 --vary clock_ratio=1,2
  cachetuner explore a.din b.din --space uspacs27 --vary hw=serial,fast --format csv
  cachetuner explore sample:phases --vary tap_depth=2,8,32 --set lanes=4 --tap drop")]
pub struct Args {
    /// Trace files, - for standard input, or sample:NAME
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,

    /// Try each value of a parameter, or of hw; several give every combination
    /// [default: lanes=1,2,4,auto, or l2_lanes=1,2,4,8 for two levels]
    #[arg(long, value_name = "KEY=V1,V2")]
    vary: Vec<Axis>,

    /// The highest clock ratio that the search for a lossless tuner tries
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=1024))]
    max_clock_ratio: u32,

    /// The deepest tap that the search tries
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    max_tap_depth: u32,

    /// Run the listed variants only, and search for nothing
    #[arg(long, conflicts_with_all = ["max_clock_ratio", "max_tap_depth"])]
    no_search: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    html: HtmlArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let (space, criteria) = (args.space.load()?, args.energy.load_for(&args.hardware.load()?)?);
    let grid = Grid::new(args.vary, &args.hardware, &space)?;
    let files = args.traces.iter().chain(&args.energy.files).map(PathBuf::as_path);
    let names = grid.points.iter().map(|point| &point.config.name).chain([&args.space.space]);
    let destination = args.html.open(&mut Outputs::new(files.chain(names.map(Path::new))))?;
    let workload = Workload::read(&args.traces, &args.reading, &space)?;
    let workers = Workers(args.reading.threads());

    let options =
        RunOptions { tap: args.hardware.tap, check: false, selection: Some(criteria.selection(&space)) };
    let traces = workload.summaries();
    let jobs: Vec<_> =
        grid.points.iter().flat_map(|point| (0..traces.len()).map(move |trace| (point, trace))).collect();
    let runs = workers.map("runs", &jobs, |&(point, trace)| {
        let outcome =
            workload.run_checked(trace, &point.config, &options).map_err(|error| point.blame(error))?;
        Ok(outcome.map(|outcome| TraceRun::new(&outcome, &space, &criteria)))
    })?;
    // After Ctrl-C, a variant that lacks a trace is left out.
    let variants: Vec<Variant> = (grid.points.iter().zip(runs.chunks(traces.len())))
        .filter_map(|(point, runs)| {
            let runs = runs.iter().cloned().collect::<Option<_>>()?;
            Some(Variant { settings: point.settings.clone(), config: point.config.clone(), runs })
        })
        .collect();

    let bounds = Bounds { clock_ratio: args.max_clock_ratio, tap_depth: args.max_tap_depth };
    let search = Search { workload: &workload, space: &space, bounds, workers };
    let designs = if args.no_search { None } else { search.designs(&variants)? };

    let report = ExploreReport {
        space: space.name.clone(),
        objective: criteria.objective,
        traces,
        hw: args.hardware.hw.clone(),
        settings: args.hardware.settings(),
        tap: options.tap,
        keys: grid.keys,
        variants,
        bounds,
        designs,
        partial: interrupted(),
    };
    warn_of_gaps(&criteria, false, &space, &report.traces);
    if report.partial {
        warn(format_args!("interrupted after {} of {} variants", report.variants.len(), grid.points.len()));
    }
    destination.write(report.render(args.output.format, args.output.all), || report.html())
}
