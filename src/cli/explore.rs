//! `cachetuner explore`.

#[derive(clap::Args)]
pub struct Args {}

pub fn execute(_args: Args) -> crate::Result<()> {
    Err(crate::Error::Usage("`explore` is not built yet".into()))
}
