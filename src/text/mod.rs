//! Reading the text that people write: encodings, TOML, sizes and misspelt names.
