//! `cachetuner vectors`.

use std::fs;
use std::path::{Path, PathBuf};

use super::options::{EnergyArgs, HardwareArgs, SpaceArgs, WaitingArgs, WaveArgs, outputs_beside};
use super::session::{OutputFile, TraceArgs, print, warn};
use cachetuner::parse_count;
use cachetuner::{Error, Result};
use cachetuner::{VectorFiles, VectorsOptions, vectors};

/// Export the pins of a run as $readmemh vectors, with a SystemVerilog bench that needs no DPI
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner vectors sample:sort --limit 5k --out tuner
  cachetuner vectors sample:sort --limit 5k --hw serial --reset-after 2k --random 10k --out tuner

Give `cachetuner rtl` the same space, hardware and folder, and then, in that folder:
  verilator --binary --top-module tb_vectors -f cachetuner.f tb_vectors.sv && obj_dir/Vtb_vectors")]
pub struct Args {
    /// A trace file, - for standard input, or sample:NAME
    trace: PathBuf,

    /// The folder for stimulus.hex, expected.hex and the bench; - streams the stimulus alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Assert reset after N references, then program the tuner again and observe the rest
    #[arg(long, value_name = "N", value_parser = parse_count)]
    reset_after: Option<u64>,

    /// After the run, add this many cycles of random beats, register accesses and resets
    #[arg(long, value_name = "CYCLES", value_parser = parse_count)]
    random: Option<u64>,

    /// Chooses the random traffic
    #[arg(long, value_name = "N", default_value_t = 1, requires = "random")]
    seed: u64,

    /// Write every pin of the top level cachetuner_loop, even without the autonomous mode
    #[arg(long)]
    all_pins: bool,

    /// Do not compare the tuner's counters with a software engine's
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    waiting: WaitingArgs,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    wave: WaveArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let mut options = VectorsOptions::new(args.space.load()?);
    options.hardware = args.hardware.load()?;
    options.tap = args.hardware.tap;
    options.live = args.waiting.live()?;
    options.criteria = args.energy.criteria(&args.hardware.set)?;
    options.check = !args.no_check;
    options.reset_after = args.reset_after;
    options.random_cycles = args.random;
    options.seed = args.seed;
    options.all_pins = args.all_pins;
    options.stop = args.reading.options().stop;
    let VectorsOptions { space, hardware, criteria, .. } = &options;
    // Refuses a space that the hardware cannot cover before any of the trace is read.
    hardware.describe(space)?;
    if args.wave.vcd_list {
        return args.wave.list(space, hardware);
    }
    let mut trace = args.reading.fitted(space, Some(hardware.address_bits()))?.open(&args.trace)?;

    let mut outputs = outputs_beside([args.trace.as_path()], &args.space, &args.hardware, &args.energy);
    // Claimed in any case: it carries either the stimulus or the summary.
    let standard_output = outputs.create(Path::new("-"))?;
    let (mut stimulus, mut expected, bench) = if args.out == Path::new("-") {
        (standard_output, None, None)
    } else {
        fs::create_dir_all(&args.out).map_err(|error| Error::io(args.out.display(), error))?;
        let mut create = |name| outputs.create(&args.out.join(name));
        (create("stimulus.hex")?, Some(create("expected.hex")?), Some(create("tb_vectors.sv")?))
    };
    let mut files = VectorFiles::new(stimulus.name().to_owned(), &mut stimulus);
    if let Some(expected) = &mut expected {
        files = files.with_expected(expected.name().to_owned(), expected);
    }

    let cycle_ns = criteria.model.assumptions().cycle_ns();
    let mut capture = args.wave.start(space, hardware, cycle_ns, &args.trace, &mut outputs)?;
    let result = vectors(&options, &mut trace, files, capture.as_mut().map(|capture| capture.watcher()))?;
    result.warnings.iter().for_each(warn);
    capture.map_or(Ok(()), |capture| capture.finish())?;
    [Some(stimulus), expected].into_iter().flatten().try_for_each(OutputFile::commit)?;
    let Some(bench) = bench else { return Ok(()) };
    bench.save(result.bench())?;
    print(format_args!(
        "Wrote {} cycles to {}: stimulus.hex, expected.hex and tb_vectors.sv.\n",
        result.cycles,
        args.out.display()
    ))
}
