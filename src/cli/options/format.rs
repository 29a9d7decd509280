//! `--format` and `--all`.

use crate::report::Format;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct FormatArgs {
    /// How to print the results
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Output")]
    pub format: Format,

    /// Print everything, not one screen (JSON and CSV always have every row)
    #[arg(long, help_heading = "Output")]
    pub all: bool,
}
