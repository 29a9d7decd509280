//! Software engines. They share no algorithm code with the clocked model.

pub(crate) mod budget;
mod coverage;
mod direct;
pub(crate) mod memory;
mod one_pass;
mod pool;
pub(crate) mod sizing;
mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use coverage::Method;
pub use one_pass::Prediction;
pub(crate) use system::{CacheSystem, Effects};

use self::direct::Direct;
use self::one_pass::{Cascades, OnePass};
use crate::space::{Space, Tally};
use crate::text::keywords;
use crate::trace::{Batch, Reference};
use crate::{Error, Result};

/// How the software evaluates a space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// All configurations at once, by the fastest method that their policies allow.
    #[default]
    OnePass,
    /// One plain simulated cache for each configuration. It is slow, and takes any geometry.
    Direct,
}

keywords!(EngineKind, "engine": OnePass = "one-pass", Direct = "direct");

/// Evaluates every configuration of a space.
pub(crate) struct SoftwareEngine {
    space_name: String,
    running: Running,
}

enum Running {
    Shared(OnePass),
    Cascades(Box<Cascades>),
    Direct(Direct),
}

impl SoftwareEngine {
    pub fn new(space: &Space, kind: EngineKind) -> Result<Self> {
        let refuse = |cause| Error::input(&space.name, cause);
        let one_pass = |why| {
            refuse(format!(
                "the one-pass engine {why}; the option `engine=direct` takes any geometry, in less memory"
            ))
        };
        let method = match kind {
            EngineKind::OnePass => coverage::fastest(space).map_err(one_pass)?,
            EngineKind::Direct => Method::Direct,
        };
        let too_large = |why| refuse(format!("simulating its caches {why}; split the space"));
        let running = match method {
            Method::Shared => Running::Shared(OnePass::new(&space.shape).map_err(one_pass)?),
            Method::Cascades => Running::Cascades(Cascades::new(space).map_err(too_large)?.into()),
            Method::Direct => Running::Direct(Direct::new(space).map_err(too_large)?),
        };
        Ok(Self { space_name: space.name.clone(), running })
    }

    pub fn method(&self) -> Method {
        match self.running {
            Running::Shared(_) => Method::Shared,
            Running::Cascades(_) => Method::Cascades,
            Running::Direct(_) => Method::Direct,
        }
    }

    /// The one-pass engine if it covers the space, or else the direct one.
    pub fn covering(space: &Space) -> Result<Self> {
        Self::new(space, EngineKind::OnePass).or_else(|_| Self::new(space, EngineKind::Direct))
    }

    /// Works on the calling thread alone. It sets no limit to memory, so a user's trace goes to `try_feed`.
    pub fn feed(&mut self, references: &[Reference]) {
        match &mut self.running {
            Running::Shared(engine) => engine.feed(references),
            Running::Cascades(engine) => engine.feed(references),
            Running::Direct(engine) => engine.feed(references),
        }
    }

    /// As `feed`, but it refuses to go on if the lines that the caches hold may outgrow the memory.
    pub fn try_feed(&mut self, references: &[Reference]) -> Result<()> {
        self.feed(references);
        match &mut self.running {
            Running::Shared(engine) => engine.make_room().map_err(|why| outgrown(&self.space_name, &why)),
            Running::Cascades(_) | Running::Direct(_) => Ok(()),
        }
    }

    /// Feeds batches until there are no more. The calling thread is one of the `threads`.
    pub fn feed_all(
        &mut self,
        threads: usize,
        mut next_batch: impl FnMut() -> Result<Option<Arc<Batch>>>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        let batches = std::iter::from_fn(|| next_batch().map_err(|error| outcome = Err(error)).ok()?);
        match &mut self.running {
            Running::Shared(engine) => {
                engine.feed_all(batches, threads).map_err(|why| outgrown(&self.space_name, &why))?
            }
            Running::Cascades(engine) => engine.feed_all(batches, threads),
            Running::Direct(engine) => engine.feed_all(batches, threads),
        }
        outcome
    }

    /// The results so far, with a tally for every configuration of every side. Feeding can go on afterwards.
    pub fn tallies(&mut self) -> Vec<Tally> {
        self.tallies_and_prediction().0
    }

    /// Only the one-pass FIFO engine predicts hits.
    pub fn tallies_and_prediction(&mut self) -> (Vec<Tally>, Option<Prediction>) {
        match &mut self.running {
            Running::Shared(engine) => engine.results(),
            Running::Cascades(engine) => (engine.tallies(), None),
            Running::Direct(engine) => (engine.tallies(), None),
        }
    }
}

fn outgrown(space: &str, why: &str) -> Error {
    let cure = "split the space, or sweep it with the option `engine=direct`";
    Error::input(space, format!("on this trace the one-pass engine {why}; {cure}"))
}
