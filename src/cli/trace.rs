//! `cachetuner trace`.

#[derive(clap::Args)]
pub struct Args {}

pub fn execute(_args: Args) -> crate::Result<()> {
    Err(crate::Error::Usage("`trace` is not built yet".into()))
}
