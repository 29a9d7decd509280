//! Software engines. They share no algorithm code with the clocked model.

pub(crate) mod budget;
mod direct;
pub(crate) mod sizing;

use direct::Direct;
pub(crate) use direct::{DirectCache, DirectHierarchy};

use crate::Result;
use crate::space::{Results, Space};
use crate::trace::Reference;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum EngineKind {
    /// SPCE, U-SPaCS or CIPARSim, as the space needs: all configurations at once
    #[default]
    OnePass,
    /// One plain simulated cache for each configuration: slow, and takes any geometry
    Direct,
}

/// Evaluates every configuration of a space on the thread that feeds it.
pub(crate) struct Engine(Direct);

impl Engine {
    pub fn new(space: &Space, _kind: EngineKind) -> Result<Self> {
        Ok(Self(Direct::new(&space.shape)))
    }

    pub fn feed(&mut self, references: &[Reference]) {
        self.0.feed(references);
    }

    /// Lines that are still dirty count as write-backs. Every side has rows, even one with no references.
    pub fn finish(self) -> Results {
        self.0.finish()
    }
}
