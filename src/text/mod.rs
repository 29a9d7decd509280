//! Reading the text that people write: encodings, TOML, sizes and misspelt names.

mod encoding;
mod size;
mod suggest;
mod toml_file;

pub(crate) use encoding::{read_text, utf16_encoding};
pub(crate) use size::{Size, parse_count};
pub(crate) use suggest::{quote, suggest, unknown};
pub(crate) use toml_file::{parse_toml, read_toml};
