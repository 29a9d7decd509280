//! The kinds of value in a space file.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, IntoDeserializer, Unexpected};
use serde::{Deserialize, Deserializer};

/// A list that is not empty, or one value that stands for a list of it.
pub struct List<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ListVisitor(PhantomData)).map(List)
    }
}

/// An untagged enum would do the same, but would lose the line and the cause of an error.
struct ListVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for ListVisitor<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a whole number, a size, a table or a list of them")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
        let items = Vec::deserialize(SeqAccessDeserializer::new(items))?;
        if items.is_empty() { Err(de::Error::custom("the list is empty")) } else { Ok(items) }
    }

    fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<Vec<T>, A::Error> {
        Ok(vec![T::deserialize(MapAccessDeserializer::new(table))?])
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Vec<T>, E> {
        Ok(vec![T::deserialize(number.into_deserializer())?])
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
        Ok(vec![T::deserialize(text.into_deserializer())?])
    }
}

#[derive(Clone, Copy)]
pub enum Ways {
    Count(u64),
    /// One set.
    Full,
}

impl<'de> Deserialize<'de> for Ways {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WaysVisitor)
    }
}

struct WaysVisitor;

impl de::Visitor<'_> for WaysVisitor {
    type Value = Ways;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number of ways, at least 1, or \"full\"")
    }

    fn visit_i64<E: de::Error>(self, ways: i64) -> Result<Ways, E> {
        if ways > 0 {
            Ok(Ways::Count(ways as u64))
        } else {
            Err(E::invalid_value(Unexpected::Signed(ways), &self))
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Ways, E> {
        match text.parse() {
            Ok(ways) => self.visit_i64(ways),
            Err(_) if text.eq_ignore_ascii_case("full") => Ok(Ways::Full),
            Err(_) => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }
}
