//! Design spaces in TOML.

mod grid;
#[cfg(test)]
mod tests;
mod values;

use serde::Deserialize;

use self::grid::Grid;
use self::values::List;
pub(crate) use self::values::Ways;
use super::{Geometry, LineGroup, Policy, Shape, SingleLevel, TwoLevel, limits};
use crate::text::{Size, parse_toml};
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    line: Option<List<Size>>,
    size: Option<List<Size>>,
    sets: Option<List<Size>>,
    ways: Option<List<Ways>>,
    #[serde(default)]
    policy: Policy,
    #[serde(default)]
    unified: bool,
    cache: Option<List<Grid>>,
    l1i: Option<List<Grid>>,
    l1d: Option<List<Grid>>,
    l2: Option<List<Grid>>,
}

type Checked<T> = std::result::Result<T, String>;

pub fn parse(name: &str, text: &str) -> Result<Shape> {
    let shape = parse_toml::<File>(name, text)?.shape();
    shape.and_then(|shape| limits::check(&shape).map(|()| shape)).map_err(|cause| Error::input(name, cause))
}

impl File {
    fn shape(self) -> Checked<Shape> {
        let Self { line, size, sets, ways, policy, unified, cache, l1i, l1d, l2 } = self;
        let top = Grid { line, size, sets, ways };
        if l1i.is_none() && l1d.is_none() && l2.is_none() {
            let caches = match cache {
                Some(tables) => caches_of("cache", &tables.0, &top)?,
                None => in_order(top.caches(&Grid::default(), 0)?),
            };
            return Ok(Shape::Single(SingleLevel { caches, policy, unified }));
        }
        for (used, what) in [
            (cache.is_some(), "[[cache]]"),
            (policy == Policy::Fifo, "`policy = \"fifo\"`"),
            (unified, "`unified = true`"),
        ] {
            if used {
                return Err(format!(
                    "{what} is for single-level spaces, and cannot go with [l1i], [l1d] and [l2]"
                ));
            }
        }
        let [l1i, l1d, l2] = [("l1i", l1i), ("l1d", l1d), ("l2", l2)].map(|(key, tables)| match tables {
            Some(tables) => caches_of(key, &tables.0, &top),
            None => Err(format!("missing table [{key}]: a two-level space needs [l1i], [l1d] and [l2]")),
        });
        by_line(&l1i?, &l1d?, &l2?).map(Shape::Two)
    }
}

fn caches_of(key: &str, tables: &[Grid], top: &Grid) -> Checked<Vec<Geometry>> {
    let mut caches = Vec::new();
    for (number, table) in (1..).zip(tables) {
        caches.extend(table.caches(top, caches.len()).map_err(|cause| match tables.len() {
            1 => format!("[{key}]: {cause}"),
            _ => format!("[[{key}]] number {number}: {cause}"),
        })?);
    }
    Ok(in_order(caches))
}

fn in_order<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items.dedup();
    items
}

fn by_line(l1i: &[Geometry], l1d: &[Geometry], l2: &[Geometry]) -> Checked<TwoLevel> {
    let group = |line: u32| {
        let with_line = |key: &str, caches: &[Geometry]| {
            let from_line = &caches[caches.partition_point(|cache| cache.line < line)..];
            match &from_line[..from_line.partition_point(|cache| cache.line == line)] {
                [] => Err(format!(
                    "[{key}] has no cache with {} lines; the three caches of a hierarchy have one line size",
                    Size(line.into())
                )),
                found => Ok(found.to_vec()),
            }
        };
        Ok(LineGroup { l1i: with_line("l1i", l1i)?, l1d: with_line("l1d", l1d)?, l2: with_line("l2", l2)? })
    };
    let lines = in_order(l1i.iter().chain(l1d).chain(l2).map(|cache| cache.line).collect());
    Ok(TwoLevel { groups: lines.into_iter().map(group).collect::<Checked<_>>()? })
}
