//! `cachetuner sweep`.

use std::path::PathBuf;

use super::options::{EnergyArgs, FormatArgs, SpaceArgs, warn_of_gaps};
use super::session::{TraceArgs, print, warn};
use crate::energy::Evaluation;
use crate::engine::{Engine, EngineKind};
use crate::report::results;
use crate::report::sweep::SweepReport;
use crate::space::{Policy, Space};
use crate::{Error, Result};

/// Evaluate every configuration of a space in software, with no clocked model
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner sweep sample:sort --space spce45
  cachetuner sweep program.din.gz --space uspacs2187 --format csv > hierarchies.csv
  cachetuner sweep sample:matmul --compare-policies
  cachetuner sweep sample:sort --space odd-geometry.toml --engine direct")]
pub struct Args {
    /// A trace file, - for standard input, or sample:NAME
    trace: PathBuf,

    /// How to evaluate the space
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: EngineKind,

    #[command(flatten)]
    space: SpaceArgs,

    /// Replacement policy of a single-level space [default: the space's own]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Design space")]
    policy: Option<Policy>,

    /// Evaluate both policies, and show what the choice made for LRU costs in a FIFO cache
    #[arg(long, help_heading = "Design space")]
    compare_policies: bool,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let mut space = args.space.load()?;
    let policy = args.policy.unwrap_or(space.policy());
    if policy != space.policy() {
        space = under(&space, policy, "--policy fifo")?;
    }
    let criteria = args.energy.load()?;
    let mut engine = Engine::new(&space, args.engine)?;
    let mut other_engine = None;
    if args.compare_policies {
        let other = if policy == Policy::Lru { Policy::Fifo } else { Policy::Lru };
        other_engine = Some(Engine::new(&under(&space, other, "--compare-policies")?, args.engine)?);
    }

    let mut trace = args.reading.open(&args.trace)?;
    engine.feed_all(args.reading.threads(), || {
        let batch = trace.next_batch()?;
        if let (Some(engine), Some(batch)) = (&mut other_engine, &batch) {
            engine.feed(&batch.references);
        }
        Ok(batch)
    })?;

    let trace = trace.summary();
    let finish = |engine: Engine| {
        let (results, prediction) = engine.finish_with_prediction();
        (Evaluation::new(&space, &results, trace.activity, &criteria), prediction)
    };
    let (evaluation, prediction) = finish(engine);
    let other_policy = other_engine.map(|engine| finish(engine).0);
    warn_of_gaps(&criteria, false, &space, std::slice::from_ref(&trace));
    results::warnings(&evaluation).iter().for_each(warn);
    let report = SweepReport { trace, engine: args.engine, policy, evaluation, prediction, other_policy };
    print(report.render(args.output.format, args.output.all))
}

fn under(space: &Space, policy: Policy, flag: &str) -> Result<Space> {
    let refusal =
        || Error::Usage(format!("{flag} needs a single-level space, and {} has two levels", space.name));
    space.with_policy(policy).ok_or_else(refusal)
}
