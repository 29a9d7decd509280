//! The files that a run of the tuner reads.

use std::path::{Path, PathBuf};

use super::{EnergyArgs, HardwareArgs, SpaceArgs};
use crate::cli::session::Outputs;

/// Outputs that may replace neither these `inputs` nor a file that the options name.
pub fn outputs_beside<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    space: &'a SpaceArgs,
    hardware: &'a HardwareArgs,
    energy: &'a EnergyArgs,
) -> Outputs {
    let named = [&space.space, &hardware.hw].map(Path::new);
    let files = energy.files.iter().map(PathBuf::as_path).chain(hardware.chip.file());
    Outputs::new(inputs.into_iter().chain(named).chain(files))
}
