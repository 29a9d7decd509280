//! `cachetuner rtl`.

use std::fs;
use std::path::PathBuf;

use super::options::{HardwareArgs, SpaceArgs};
use super::session::{Outputs, print};
use crate::sim::Inventory;
use crate::{Error, Result, rtl};

/// Write the SystemVerilog twin of a tuner: sources, parameter package and file list
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner rtl --out tuner
  cachetuner rtl --space uspacs27 --hw serial --set address_bits=32 --out tuner
  verilator --lint-only -Wall --top-module cachetuner -F tuner/cachetuner.f

The tap mode is a bit of the MODE register, so --tap does not change the RTL.")]
pub struct Args {
    /// The folder to write into; it is created if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let (space, config) = (args.space.load()?, args.hardware.load()?);
    let inventory = Inventory::of(&config.build(&space)?);
    let files = rtl::files(&space, &config)?;
    let mut outputs = Outputs::new([&args.space.space, &args.hardware.hw]);
    for (name, text) in &files {
        let path = args.out.join(name);
        let folder = path.parent().unwrap_or(&args.out);
        fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        // An unchanged file keeps its time, so that make does not build it again.
        if fs::read_to_string(&path).ok().as_ref() != Some(text) {
            outputs.create(&path)?.save(text)?;
        }
    }
    print(format!(
        "Wrote {} files to {}. The top module is cachetuner, with {} bits of storage ({} in SRAM).\n",
        files.len(),
        args.out.display(),
        inventory.storage_bits(),
        inventory.sram_bits()
    ))
}
