//! `cachetuner run`.

use std::path::PathBuf;

use super::options::{
    EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, WaveArgs, outputs_beside, warn_of_gaps,
};
use super::session::{TraceArgs, print, warn};
use crate::Result;
use crate::report::parameters;
use crate::report::run::RunReport;
use crate::sim::{self, RunOptions};

/// Run a trace through the clocked tuner: does it keep up, what does it cost, and what does it choose?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner run sample:sort
  cachetuner run sample:matmul --space uspacs27 --format json
  cachetuner run program.din.gz --hw serial --set clock_ratio=2 --tap drop
  cachetuner run sample:sort --vcd sort.vcd --vcd-window 200 --gtkw
  cachetuner run --set address_bits=32 --print-hw > tuner.toml")]
pub struct Args {
    /// A trace file, - for standard input, or sample:NAME
    #[arg(required_unless_present_any = ["print_hw", "vcd_list"])]
    trace: Option<PathBuf>,

    /// Do not compare the tuner's counters with a software engine's
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    /// Print the hardware parameters as a TOML file for --hw, and run nothing
    #[arg(long, help_heading = "Hardware")]
    print_hw: bool,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    html: HtmlArgs,

    #[command(flatten)]
    wave: WaveArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let (space, config) = (args.space.load()?, args.hardware.load()?);
    // Refuses a space that the hardware cannot cover before any of the trace is read.
    let params = config.params(&space)?;
    args.hardware.warn_of_unused(&space);
    if args.wave.vcd_list {
        return args.wave.list(&space, &config);
    }
    let Some(path) = args.trace.as_ref().filter(|_| !args.print_hw) else {
        return print(parameters::toml(&config, &params, &space.name));
    };
    let criteria = args.energy.load_for(&config)?;
    let options = RunOptions {
        tap: args.hardware.tap,
        check: !args.no_check,
        selection: Some(criteria.selection(&space)),
    };

    let mut outputs = outputs_beside(path, &args.space, &args.hardware, &args.energy);
    let destination = args.html.open(&mut outputs)?;
    let mut capture =
        args.wave.start(&space, &config, criteria.model.assumptions.cycle_ns(), path, &mut outputs)?;
    let mut trace = args.reading.open(path)?;
    let outcome = sim::run(&space, &config, &options, &mut trace, capture.as_mut().map(|vcd| vcd.watcher()))?;
    capture.map_or(Ok(()), |vcd| vcd.finish())?;

    let report = RunReport {
        evaluation: outcome.evaluate(&space, &criteria),
        true_evaluation: outcome.evaluate_truly(&space, &criteria),
        trace: trace.summary(),
        config,
        settings: args.hardware.settings(),
        tap: options.tap,
        outcome,
    };
    warn_of_gaps(&criteria, false, &space, std::slice::from_ref(&report.trace));
    report.warnings(args.output.format).iter().for_each(warn);
    let printed = destination.write(report.render(args.output.format, args.output.all), || report.html());
    // A failed check outranks a closed pipe.
    report.outcome.verify().and(printed)
}
