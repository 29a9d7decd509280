//! `--space` and `--unified`.

use crate::cli::session::Outputs;
use crate::space::{Shape, Space};
use crate::{Error, Result};

#[derive(Clone, Debug, clap::Args)]
pub struct SpaceArgs {
    /// The configurations: spce18, spce45, uspacs27, uspacs2187, fifo300 or a TOML file
    #[arg(long, value_name = "NAME|FILE", default_value = "spce18", help_heading = "Design space")]
    pub space: String,

    /// Evaluate one cache for instructions and data together (single-level spaces)
    #[arg(long, help_heading = "Design space")]
    unified: bool,
}

impl SpaceArgs {
    pub fn load(&self) -> Result<Space> {
        if !Space::is_built_in(&self.space) {
            Outputs::check_standard_output(&self.space)?;
        }
        let mut space = Space::load(&self.space)?;
        match &mut space.shape {
            Shape::Single(level) => level.unified |= self.unified,
            Shape::Two(_) if self.unified => {
                let name = &self.space;
                return Err(Error::Usage(format!(
                    "--unified needs a single-level space, and {name} has two levels"
                )));
            }
            Shape::Two(_) => {}
        }
        Ok(space)
    }
}
