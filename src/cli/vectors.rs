//! `cachetuner vectors`.

use std::fs;
use std::path::{Path, PathBuf};

use super::options::{EnergyArgs, HardwareArgs, SpaceArgs, WaveArgs, outputs_beside};
use super::session::{OutputFile, TraceArgs, interrupted, print};
use crate::sim::{Outcome, RunOptions, Simulation, Watcher};
use crate::text::parse_count;
use crate::trace::{Batch, Trace};
use crate::vectors::{BENCH, random_traffic, write_expected, write_stimulus};
use crate::{Error, Result, Tuner};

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

    /// Do not compare the tuner's counters with a software engine's
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    wave: WaveArgs,
}

struct Exporter {
    stimulus: OutputFile,
    expected: Option<OutputFile>,
    cycles: u64,
}

impl Watcher for Exporter {
    fn cycle(&mut self, tuner: &Tuner) -> Result<()> {
        let file = &mut self.stimulus;
        write_stimulus(file, tuner.inputs()).map_err(|error| Error::io(file.name(), error))?;
        if let Some(file) = &mut self.expected {
            write_expected(file, &tuner.outputs()).map_err(|error| Error::io(file.name(), error))?;
        }
        self.cycles += 1;
        Ok(())
    }
}

/// The exporter, and a waveform for as long as it wants cycles.
struct Both<'a>(&'a mut Exporter, Option<&'a mut dyn Watcher>);

impl Watcher for Both<'_> {
    fn cycle(&mut self, tuner: &Tuner) -> Result<()> {
        if let Some(waveform) = &mut self.1 {
            waveform.cycle(tuner)?;
            self.1.take_if(|waveform| waveform.is_done());
        }
        self.0.cycle(tuner)
    }
}

pub fn execute(args: Args) -> Result<()> {
    let (space, config) = (args.space.load()?, args.hardware.load()?);
    config.params(&space)?;
    if args.wave.vcd_list {
        return args.wave.list(&space, &config);
    }
    let criteria = args.energy.load_for(&config)?;
    let selection = Some(criteria.selection(&space));
    let options = RunOptions { tap: args.hardware.tap, check: !args.no_check, selection };
    let mut trace = args.reading.open(&args.trace)?;

    let mut outputs = outputs_beside(&args.trace, &args.space, &args.hardware, &args.energy);
    // Claimed in any case: it carries either the stimulus or the summary.
    let standard_output = outputs.create(Path::new("-"))?;
    let (mut exporter, bench) = if args.out == Path::new("-") {
        (Exporter { stimulus: standard_output, expected: None, cycles: 0 }, None)
    } else {
        fs::create_dir_all(&args.out).map_err(|error| Error::io(args.out.display(), error))?;
        let mut create = |name| outputs.create(&args.out.join(name));
        let (stimulus, expected) = (create("stimulus.hex")?, Some(create("expected.hex")?));
        (Exporter { stimulus, expected, cycles: 0 }, Some(create("tb_vectors.sv")?))
    };

    let mut capture =
        args.wave.start(&space, &config, criteria.model.assumptions.cycle_ns(), &args.trace, &mut outputs)?;
    let mut both = Both(&mut exporter, capture.as_mut().map(|vcd| vcd.watcher()));
    let mut simulation = Simulation::new(&space, &config, &options, Some(&mut both))?;
    observe(&mut simulation, &mut trace, args.reset_after)?.verify()?;
    capture.map_or(Ok(()), |vcd| vcd.finish())?;
    if let Some(cycles) = args.random {
        let cycles = (0..cycles).take_while(|_| !interrupted());
        random_traffic(config.build(&space)?, cycles, args.seed, &mut exporter)?;
    }

    let Exporter { stimulus, expected, cycles } = exporter;
    [Some(stimulus), expected].into_iter().flatten().try_for_each(OutputFile::commit)?;
    let Some(bench) = bench else { return Ok(()) };
    bench.save(BENCH.replace("int Cycles = 1", &format!("int Cycles = {cycles}")))?;
    print(format_args!(
        "Wrote {cycles} cycles to {}: stimulus.hex, expected.hex and tb_vectors.sv.\n",
        args.out.display()
    ))
}

fn observe(simulation: &mut Simulation, trace: &mut Trace, reset_after: Option<u64>) -> Result<Outcome> {
    let (mut observation, mut seen) = (simulation.observe()?, 0);
    while let Some(batch) = trace.next_batch()? {
        let start = seen;
        seen += batch.references.len() as u64;
        if let Some(reset) = reset_after.filter(|reset| (start..seen).contains(reset)) {
            let [before, after] = split(&batch, (reset - start) as usize);
            observation.feed(&before)?;
            simulation.reset()?;
            observation = simulation.observe()?;
            observation.feed(&after)?;
        } else {
            observation.feed(&batch)?;
        }
    }
    match reset_after.filter(|&reset| reset >= seen && !interrupted()) {
        Some(reset) => {
            Err(Error::Usage(format!("--reset-after is {reset}, but the trace has {seen} references")))
        }
        None => observation.finish(),
    }
}

fn split(batch: &Batch, at: usize) -> [Batch; 2] {
    [0..at, at..batch.references.len()].map(|part| Batch {
        references: batch.references[part.clone()].to_vec(),
        cycles: batch.cycles.get(part).unwrap_or_default().to_vec(),
    })
}
