//! `--html`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::cli::session::{OutputFile, Outputs, print};

const STANDARD_OUTPUT: &str = "-";

#[derive(Clone, Debug, clap::Args)]
pub struct HtmlArgs {
    /// Also write the results as one self-contained page with charts; - prints the page alone
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
}

/// Where the results go.
pub enum Destination {
    Report,
    Page(OutputFile),
    Both(OutputFile),
}

impl HtmlArgs {
    /// Refuses, before the work starts, a path that cannot be written or is that of an input or of the other output.
    pub fn open(&self, inputs: &[&Path], other_output: Option<&Path>) -> Result<Destination> {
        let Some(path) = &self.html else { return Ok(Destination::Report) };
        let mut outputs = Outputs::new(inputs);
        if path == Path::new(STANDARD_OUTPUT) {
            return outputs.create(path).map(Destination::Page);
        }
        // These are claimed and let go unwritten. A pipe is left alone, since its reader would take that for the end.
        let other_file =
            other_output.filter(|other| fs::metadata(other).map_or(true, |found| found.is_file()));
        for taken in [Path::new(STANDARD_OUTPUT)].into_iter().chain(other_file) {
            outputs.create(taken)?;
        }
        outputs.create(path).map(Destination::Both)
    }
}

impl Destination {
    /// Neither of the two is lost if the other cannot be written.
    pub fn write(self, report: String, page: impl FnOnce() -> String) -> Result<()> {
        match self {
            Self::Report => print(report),
            Self::Page(file) => file.save(page()),
            Self::Both(file) => file.save(page()).and(print(report)),
        }
    }
}
