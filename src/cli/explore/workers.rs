//! Runs jobs on several threads, with a progress bar.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Result;

/// How many threads.
#[derive(Clone, Copy)]
pub struct Workers(pub usize);

impl Workers {
    /// The results in the order of the jobs. After an error no further job starts.
    pub fn map<J: Sync, R: Send>(
        self,
        noun: &'static str,
        jobs: &[J],
        work: impl Fn(&J) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let style = ProgressStyle::with_template("{spinner} [{bar:30}] {pos}/{len} {msg}, {elapsed}")
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::new(jobs.len() as u64)
            .with_style(style)
            .with_message(noun)
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));

        let next = AtomicUsize::new(0);
        let worker = || {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { return done };
                let result = work(job).inspect_err(|_| next.store(jobs.len(), Ordering::Relaxed));
                done.push((index, result));
                bar.inc(1);
            }
        };
        let mut done = thread::scope(|scope| {
            // A thread that cannot be had only makes the others do more.
            let helpers: Vec<_> = (1..self.0.min(jobs.len()))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, worker).ok())
                .collect();
            let mut done = worker();
            for helper in helpers {
                done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done
        });
        done.sort_by_key(|&(index, _)| index);
        done.into_iter().map(|(_, result)| result).collect()
    }
}
