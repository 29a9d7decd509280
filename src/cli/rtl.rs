//! `cachetuner rtl`.

use std::fs;
use std::path::{Path, PathBuf};

use super::options::{EnergyArgs, HardwareArgs, SpaceArgs, outputs_beside};
use super::session::{RangeArgs, print, warn};
use cachetuner::{Error, Result};
use cachetuner::{Kit, KitOptions, Live, kit};

/// Write a tuner for your chip: SystemVerilog, configurable cache, bus adapters, C driver and constraints
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner rtl --out tuner
  cachetuner rtl --set address_bits=32 --clock 200MHz --objective energy-delay --out tuner
  cachetuner rtl --chip rp2040 --out tuner
  cachetuner rtl --space uspacs27 --name l2_tuner --out l2_tuner
  verilator --lint-only -Wall --top-module cachetuner_loop -F tuner/cachetuner.f

--tap and the options under Choice go into the driver's tables. They do not change the SystemVerilog.
--cached and --uncached go into the bus adapters.")]
pub struct Args {
    /// The folder to write into; it is created if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Name the top module, and prefix every other name, so that different tuners can share a chip
    #[arg(long, default_value = "cachetuner")]
    name: String,

    /// The configuration that the kit's cache has after reset, such as 8k/32/4 [default: the chip's, or the largest]
    #[arg(long, value_name = "CONFIGURATION")]
    home: Option<Live>,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    ranges: RangeArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    energy: EnergyArgs,
}

fn summary(kit: &Kit, name: &str, folder: &Path) -> String {
    let cache = match &kit.no_cache {
        Some(reason) => format!("left out, since {reason}"),
        None => "a cache that offers every configuration".into(),
    };
    let parts = [
        ("README.md".into(), "what is here, the tuner's size, and how to check it"),
        (format!("{name}.f"), "the list of the tuner's SystemVerilog files"),
        ("cache/".into(), &cache),
        ("snoop/".into(), "adapters that watch an OBI, AHB-Lite, AXI4 or Wishbone bus"),
        ("bridge/".into(), "bridges to the registers from AXI4-Lite, Wishbone or another clock"),
        ("driver/".into(), "a C driver, with this tuner's coefficients and configurations"),
    ];
    let width = parts.iter().map(|(path, _)| path.len()).max().unwrap_or(0);
    format!(
        "Wrote {} files to {}. The top module is {}, with {} bits of storage ({} in SRAM).\n{}",
        kit.files.len(),
        folder.display(),
        kit.loop_top,
        kit.design.storage_bits,
        kit.design.sram_bits,
        parts.map(|(path, meaning)| format!("  {path:width$}  {meaning}\n")).concat()
    )
}

pub fn execute(args: Args) -> Result<()> {
    let mut options = KitOptions::new(args.space.load()?);
    options.hardware = args.hardware.load()?;
    options.tap = args.hardware.tap;
    options.criteria = args.energy.criteria(&args.hardware.set)?;
    options.name = args.name;
    let chip = &args.hardware.chip;
    options.home = args.home.or(chip.home()?);
    options.cacheable = args.ranges.over(chip.get()?.map_or(&options.cacheable, |chip| &chip.cacheable));
    args.hardware.warn_of_unused(&options.space);
    let kit = kit(&options)?;
    kit.design.warnings.iter().for_each(warn);

    let mut outputs = outputs_beside([], &args.space, &args.hardware, &args.energy);
    for (name, text) in &kit.files {
        let path = args.out.join(name);
        let folder = path.parent().unwrap_or(&args.out);
        fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        // An unchanged file keeps its time, so that make does not build it again.
        if fs::read_to_string(&path).ok().as_ref() != Some(text) {
            outputs.create(&path)?.save(text)?;
        }
    }
    print(summary(&kit, &options.name, &args.out))
}
