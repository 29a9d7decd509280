//! `cachetuner tune`.

use std::path::PathBuf;

use super::options::{
    EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, WaitingArgs, WaveArgs, outputs_beside,
};
use super::session::{TraceArgs, one_of, warn};
use cachetuner::tune::{TuneOptions, TunePolicy, tune_sequence, tune_watched};
use cachetuner::{Live, Result, parse_count};

/// Let the tuner reconfigure a cache while programs run, and see whether it or a fixed cache is the better buy
///
/// By default the tuner is autonomous: it wakes, switches the cache when that is worth a flush and a refill, and
/// sleeps again. The energy, its own included, is compared with that of the home cache, the best fixed cache, and
/// the best fixed caches that fit in the area of the caches and the tuner together.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner tune sample:phases --hw compact
  cachetuner tune sample:picojpeg --chip ibex --hw compact
  cachetuner tune sample:phases sample:sort sample:matmul --live largest --html tuning.html
  cachetuner tune sample:phases --home 4k/32/2 --vcd loop.fst --vcd-window 20k --gtkw
  cachetuner tune program.din.gz --space uspacs27 --window 100k --interval 10M --format json")]
pub struct Args {
    /// Trace files, - for standard input, or sample:NAME; several run one after another on one cache
    #[arg(required_unless_present = "vcd_list", value_name = "TRACE")]
    traces: Vec<PathBuf>,

    /// auto lets the tuner decide when to observe and when to switch; periodic has software observe one window in
    /// each interval and apply every choice [default: auto, or periodic with --window or --interval]
    #[arg(long, value_parser = one_of(TunePolicy::ALL))]
    policy: Option<TunePolicy>,

    /// References in each periodic observation [default: 50k, or the interval if that is less]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    window: Option<u64>,

    /// References from one periodic observation to the next [default: four windows]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    interval: Option<u64>,

    /// What the autonomous tuner may risk at first, in refills of the home caches; 0 turns its ledger off [default: 2]
    #[arg(long, value_name = "REFILLS")]
    allowance: Option<f64>,

    /// The share of the home caches' energy that it may also lose: 0, or 1/128, 1/64 and so on to 1/2 [default: 1/32]
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    slack: Option<f64>,

    /// Do not compare each periodic observation with a software engine
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    /// The cache that you would have fixed: the tuned cache starts as this one, and is judged against it [default:
    /// that of --live, or else the chip's, or else largest]
    ///
    /// Give largest, SIZE/LINE/WAYS such as 8k/32/4, INSTR,DATA for two different caches, L1I,L1D,L2 for a
    /// hierarchy, or a configuration's index.
    #[arg(long, value_name = "CONFIGURATION", help_heading = "Hardware")]
    home: Option<Live>,

    #[command(flatten)]
    waiting: WaitingArgs,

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

fn parse_share(text: &str) -> std::result::Result<f64, &'static str> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let share = match (text.split_once('/'), text.trim().strip_suffix('%')) {
        (Some((part, whole)), _) => number(part).zip(number(whole)).map(|(part, whole)| part / whole),
        (None, Some(percent)) => number(percent).map(|percent| percent / 100.0),
        (None, None) => number(text),
    };
    share.ok_or("expected a fraction such as 1/32, 0.03125 or 3.125%")
}

pub fn execute(args: Args) -> Result<()> {
    let mut options = TuneOptions::new(args.space.load()?);
    options.hardware = args.hardware.load()?;
    options.tap = args.hardware.tap;
    options.live = args.waiting.live()?;
    options.home = match args.home {
        None if options.live.is_none() => args.hardware.chip.home()?,
        home => home,
    };
    options.criteria = args.energy.criteria(&args.hardware.set)?;
    options.policy = args.policy;
    options.window = args.window;
    options.interval = args.interval;
    options.allowance = args.allowance.unwrap_or(options.allowance);
    options.slack = args.slack.unwrap_or(options.slack);
    options.check = !args.no_check;
    options.threads = args.reading.threads();
    options.validate()?;
    args.hardware.warn_of_unused(&options.space);
    let (observed, hardware) = (options.observed_space()?, options.built_hardware());
    if args.wave.vcd_list {
        return args.wave.list(&observed, &hardware);
    }

    let inputs = args.traces.iter().map(PathBuf::as_path);
    let mut outputs = outputs_beside(inputs, &args.space, &args.hardware, &args.energy);
    let destination = args.html.open(&mut outputs)?;
    let cycle_ns = options.criteria.model.assumptions().cycle_ns();
    let mut capture = args.wave.start(&observed, &hardware, cycle_ns, &args.traces[0], &mut outputs)?;
    let reading = args.reading.fitted(&options.space, Some(options.hardware.address_bits()))?;
    let mut traces = reading.open_all(&args.traces)?;
    let result = match &mut capture {
        Some(capture) => tune_watched(&options, &mut traces, capture.watcher())?,
        None => tune_sequence(&options, &mut traces)?,
    };
    capture.map_or(Ok(()), |capture| capture.finish())?;

    result.warnings(args.output.format).iter().for_each(warn);
    destination.write(result.render(args.output.format, args.output.all), || result.html())
}
