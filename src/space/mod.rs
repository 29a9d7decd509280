//! Cache configurations, design spaces and their results: the only types that hardware and software share.

mod file;
mod geometry;
mod limits;
mod named;
mod results;
mod shape;

use std::path::Path;

pub(crate) use file::Ways;
pub(crate) use geometry::{Geometry, Hierarchy};
pub(crate) use results::{Activity, CacheRow, HierarchyRow, Results, Side};
pub(crate) use shape::{LineGroup, Policy, Shape, SingleLevel, TwoLevel};

use crate::text::{read_text, suggest};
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
        let name = name_or_file.to_ascii_lowercase();
        let path = Path::new(name_or_file);
        if let Some(shape) = named::shape(&name) {
            Ok(Self { name, shape })
        } else if path.exists() || name.contains(['/', '.']) {
            Self::from_toml(name_or_file, &read_text(path)?)
        } else {
            let cure = match suggest(&name, named::NAMES) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the built-in spaces are {}", named::NAMES.join(", ")),
            };
            Err(Error::input(name_or_file, format!("no such space or file; {cure}")))
        }
    }

    /// The space that a TOML text describes. Reports and errors call it `name`.
    pub fn from_toml(name: &str, text: &str) -> Result<Self> {
        Ok(Self { name: name.to_owned(), shape: file::parse(name, text)? })
    }

    pub(crate) fn is_built_in(name: &str) -> bool {
        named::NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
    }

    pub(crate) fn policy(&self) -> Policy {
        match &self.shape {
            Shape::Single(level) => level.policy,
            Shape::Two(_) => Policy::Lru,
        }
    }

    /// The same caches under another replacement policy; `None` for two levels, which are always LRU.
    pub(crate) fn with_policy(&self, policy: Policy) -> Option<Self> {
        let Shape::Single(level) = &self.shape else { return None };
        Some(Self { name: self.name.clone(), shape: Shape::Single(SingleLevel { policy, ..level.clone() }) })
    }
}
