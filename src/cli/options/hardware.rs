//! `--hw`, `--set` and `--tap`.

use crate::Result;
use crate::cli::session::{Outputs, warn};
use crate::sim::{HwConfig, TapMode};
use crate::space::{Shape, Space};

#[derive(Clone, Debug, clap::Args)]
pub struct HardwareArgs {
    /// The tuner: fast (whole stacks in a cycle), serial (one entry a cycle) or a TOML file
    #[arg(long, value_name = "PRESET|FILE", default_value = "fast", help_heading = "Hardware")]
    pub hw: String,

    /// Change one parameter, such as lanes=2; `run --print-hw` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_setting, help_heading = "Hardware")]
    set: Vec<(String, String)>,

    /// What happens when the tap is full
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Hardware")]
    pub tap: TapMode,
}

impl HardwareArgs {
    pub fn load(&self) -> Result<HwConfig> {
        self.load_from(&self.hw)
    }

    /// The settings of `--set` on top of another preset or file.
    pub fn load_from(&self, name_or_file: &str) -> Result<HwConfig> {
        if HwConfig::preset(name_or_file).is_none() {
            Outputs::check_standard_output(name_or_file)?;
        }
        let mut config = HwConfig::load(name_or_file)?;
        self.set.iter().try_for_each(|(key, value)| config.set(key, value))?;
        Ok(config)
    }

    pub fn warn_of_unused(&self, space: &Space) {
        let second_level = ["l2_depth", "l2_lanes", "stamp_bits", "queue_depth"];
        for key in
            second_level.into_iter().filter(|key| self.sets(key) && matches!(space.shape, Shape::Single(_)))
        {
            warn(format_args!("{key} has no effect on a single-level space"));
        }
    }

    /// Whether `--set` names this parameter.
    pub fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|(name, _)| name == key)
    }

    /// The settings of `--set`, as `KEY=VALUE`.
    pub fn settings(&self) -> Vec<String> {
        self.set.iter().map(|(key, value)| format!("{key}={value}")).collect()
    }
}

/// Splits `KEY=VALUE`, and spells the key as the parameter files do.
pub fn parse_setting(text: &str) -> std::result::Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as lanes=2")?;
    Ok((key.trim().to_ascii_lowercase().replace('-', "_"), value.trim().to_owned()))
}
