//! The traces of an exploration, each with its true results, ready to be run any number of times.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cli::session::{TraceArgs, interrupted};
use crate::engine::Engine;
use crate::sim::{Check, HwConfig, Outcome, RunOptions, Simulation};
use crate::space::{Results, Space};
use crate::trace::{Batch, Trace, TraceOptions, TraceSummary, is_sample};
use crate::{Error, Result};

pub struct Workload<'a> {
    space: &'a Space,
    options: TraceOptions,
    traces: Vec<Prepared>,
}

struct Prepared {
    path: PathBuf,
    /// A pipe can be read only once, so it is held in memory. Files are read again for each run.
    held: Option<Vec<Arc<Batch>>>,
    summary: TraceSummary,
    truth: Results,
}

impl<'a> Workload<'a> {
    pub fn read(paths: &[PathBuf], reading: &TraceArgs, space: &'a Space) -> Result<Self> {
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        if paths.iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Error::Usage("standard input can be only one of the traces".into()));
        }
        let prepare = |path: &PathBuf| {
            let rereadable = is_sample(path) || !is_stdin(path) && path.is_file();
            let mut held = (!rereadable).then(Vec::new);
            let (mut trace, mut engine) = (reading.open(path)?, Engine::fastest(space));
            engine.feed_all(reading.threads(), || {
                let batch = trace.next_batch()?;
                held.iter_mut().for_each(|held| held.extend(batch.clone()));
                Ok(batch)
            })?;
            Ok(Prepared { path: path.clone(), held, summary: trace.summary(), truth: engine.finish() })
        };
        let traces = paths.iter().take_while(|_| !interrupted()).map(prepare).collect::<Result<_>>()?;
        Ok(Self { space, options: TraceOptions { background: false, ..reading.options() }, traces })
    }

    pub fn summaries(&self) -> Vec<TraceSummary> {
        self.traces.iter().map(|trace| trace.summary.clone()).collect()
    }

    /// One trace through one tuner, compared with the true results. `None` after Ctrl-C.
    pub fn run_checked(
        &self,
        index: usize,
        config: &HwConfig,
        options: &RunOptions,
    ) -> Result<Option<Outcome>> {
        let trace = &self.traces[index];
        let Some(mut outcome) = self.run(trace, config, options)? else { return Ok(None) };
        if outcome.activity != trace.summary.activity {
            return Err(Error::input(&trace.summary.name, "changed between two readings"));
        }
        outcome.check = Some(Check::new(&outcome.results, trace.truth.clone()));
        match outcome.verify() {
            Err(Error::Mismatch(what)) => Err(Error::Mismatch(format!("on {}, {what}", trace.summary.name))),
            other => other.map(|()| Some(outcome)),
        }
    }

    fn run(&self, trace: &Prepared, config: &HwConfig, options: &RunOptions) -> Result<Option<Outcome>> {
        if interrupted() {
            return Ok(None);
        }
        let mut simulation = Simulation::new(self.space, config, options, None)?;
        let mut observation = simulation.observe()?;
        if let Some(held) = &trace.held {
            held.iter().take_while(|_| !interrupted()).try_for_each(|batch| observation.feed(batch))?;
        } else {
            let mut reader = Trace::open_with(&trace.path, &self.options)?;
            while let Some(batch) = reader.next_batch()? {
                observation.feed(&batch)?;
            }
        }
        (!interrupted()).then(|| observation.finish()).transpose()
    }
}
