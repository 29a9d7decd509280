//! TOML files, with keys in any letter case and errors that name the line.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use super::{quote, read_text, unknown};
use crate::{Error, Result};

const PLAINER: [(&str, &str); 4] = [
    ("missing field", "missing key"),
    ("expected f64", "expected a number"),
    ("expected literal string", "as \"8k\" is"),
    ("wanted string or table", "expected one name in quotes"),
];

/// Reads a TOML file into `T`, whose keys are lower case. With `#[serde(deny_unknown_fields)]` on `T`,
/// a misspelt key gets a suggestion.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse_toml(path.display(), &read_text(path)?)
}

/// As [`read_toml`], for text that messages call `name`.
pub fn parse_toml<T: DeserializeOwned>(name: impl Display, text: &str) -> Result<T> {
    let mut folded = text.to_owned();
    let table = DeTable::parse(text).map_err(|error| explain(&name, text, &error))?;
    fold_keys(&DeValue::Table(table.into_inner()), &mut folded);
    loop {
        let error = match toml::from_str(&folded) {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        // Only `T` knows which strings are choices, as in `policy = "LRU"`, and which are free text.
        let is_choice = error.message().starts_with("unknown variant");
        if !(is_choice && error.span().is_some_and(|span| fold(&mut folded, span))) {
            return Err(explain(&name, text, &error));
        }
    }
}

/// Puts a span in lower case, and tells whether that changed it.
fn fold(text: &mut str, span: Range<usize>) -> bool {
    let Some(part) = text.get_mut(span) else { return false };
    let changed = part.bytes().any(|byte| byte.is_ascii_uppercase());
    part.make_ascii_lowercase();
    changed
}

fn fold_keys(value: &DeValue, text: &mut str) {
    match value {
        DeValue::Table(table) => {
            for (key, value) in table {
                fold(text, key.span());
                fold_keys(value.get_ref(), text);
            }
        }
        DeValue::Array(values) => values.iter().for_each(|value| fold_keys(value.get_ref(), text)),
        _ => {}
    }
}

fn explain(name: &impl Display, text: &str, error: &toml::de::Error) -> Error {
    let message = error.message();
    let mut names = message.split('`').skip(1).step_by(2);
    let noun = [("unknown field", "key"), ("unknown variant", "value")]
        .into_iter()
        .find_map(|(start, noun)| message.starts_with(start).then_some(noun));
    let cause = match (noun, names.next()) {
        (Some(noun), Some(word)) => unknown(noun, word, names),
        _ => {
            PLAINER.iter().fold(message.to_owned(), |message, (jargon, words)| message.replace(jargon, words))
        }
    };
    let Some(span) = error.span().filter(|span| *span != (0..0) || !message.starts_with("missing")) else {
        return Error::input(name, cause);
    };
    let index = text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
    let place = format!("{name}:{}", index + 1);
    match text.lines().nth(index).filter(|_| noun.is_none()) {
        Some(line) => Error::input(place, format!("{cause}, in {}", quote(line.trim()))),
        None => Error::input(place, cause),
    }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;
    use crate::text::Size;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Policy {
        Lru,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Level {
        sizes: Vec<Size>,
        policy: Policy,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        name: String,
        l1: Level,
    }

    fn error(text: &str) -> String {
        parse_toml::<Settings>("s.toml", text).unwrap_err().to_string()
    }

    #[test]
    fn case_matters_only_in_free_text() {
        let read = parse_toml("s.toml", "Name = 'Mine'\n[L1]\nSIZES = [2048, '4K']\npolicy = 'LRU'");
        let l1 = Level { sizes: vec![Size(2048), Size(4096)], policy: Policy::Lru };
        assert_eq!(read.ok(), Some(Settings { name: "Mine".into(), l1 }));
    }

    #[test]
    fn errors_name_the_line_and_the_cure() {
        assert_eq!(
            error("name = ''\n[l1]\nsize = [1]"),
            "s.toml:3: unknown key `size`; did you mean `sizes`?"
        );
        assert_eq!(error("[l1]\npolicy = 'LUR'"), "s.toml:2: unknown value `lur`; did you mean `lru`?");
        assert_eq!(error("name = ''"), "s.toml: missing key `l1`");
        assert!(error("name = ''\nNAME = ''").starts_with("s.toml:2: duplicate key"));
        assert!(error("[l1]\n\nsizes = ['8q']").starts_with("s.toml:3: `8q` is not a size"));
    }
}
