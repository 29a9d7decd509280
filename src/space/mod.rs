//! Cache configurations, design spaces and their results: the only types that hardware and software share.

mod geometry;
mod named;
mod results;
mod shape;

pub(crate) use geometry::{Geometry, Hierarchy};
pub(crate) use results::{Activity, CacheRow, HierarchyRow, Results, Side};
pub(crate) use shape::{LineGroup, Policy, Shape, SingleLevel, TwoLevel};

use crate::{Error, Result};

/// A set of cache configurations to evaluate in one pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    pub(crate) name: String,
    pub(crate) shape: Shape,
}

impl Space {
    /// A built-in space by name, or else the space in that TOML file.
    pub fn load(name_or_file: &str) -> Result<Self> {
        let shape = named::shape(name_or_file)
            .ok_or_else(|| Error::input(name_or_file, format!("not one of {}", named::NAMES.join(", "))))?;
        Ok(Self { name: name_or_file.to_owned(), shape })
    }
}
