//! The largest spaces that are accepted. They are checked before anything is allocated for a cache.

use super::{Geometry, LineGroup, Shape};
use crate::text::Size;

const LONGEST_LINE: Size = Size(16 << 20);
const MOST_LINES_IN_A_CACHE: u64 = 1 << 24;
const MOST_CONFIGURATIONS: u64 = 100_000;
const MOST_LINES_IN_A_SPACE: u64 = 1 << 27;

pub fn geometry(line: u64, sets: u64, ways: u64) -> Result<Geometry, String> {
    if line > LONGEST_LINE.0 {
        Err(format!("a line of {} is over the limit of {LONGEST_LINE}", Size(line)))
    } else if sets.saturating_mul(ways) > MOST_LINES_IN_A_CACHE {
        Err(format!(
            "{sets} sets of {ways} ways are over the limit of {MOST_LINES_IN_A_CACHE} lines in a cache"
        ))
    } else {
        Ok(Geometry { line: line as u32, sets: sets as u32, ways: ways as u32 })
    }
}

pub fn check_configurations(count: u64) -> Result<(), String> {
    if count > MOST_CONFIGURATIONS {
        return Err(format!("{count} configurations are over the limit of {MOST_CONFIGURATIONS}"));
    }
    Ok(())
}

pub fn check(shape: &Shape) -> Result<(), String> {
    let lines_of = |cache: &Geometry| u64::from(cache.sets) * u64::from(cache.ways);
    let lines: u64 = match shape {
        Shape::Single(level) => level.caches.iter().map(lines_of).sum::<u64>() * level.sides().len() as u64,
        Shape::Two(levels) => {
            let count = |group: &LineGroup| -> u64 {
                [&group.l1i, &group.l1d, &group.l2].iter().map(|caches| caches.len() as u64).product()
            };
            check_configurations(levels.groups.iter().map(count).sum())?;
            levels.hierarchies().map(|one| [one.l1i, one.l1d, one.l2].iter().map(lines_of).sum::<u64>()).sum()
        }
    };
    if lines > MOST_LINES_IN_A_SPACE {
        return Err(format!(
            "its caches have {lines} lines in all, over the limit of {MOST_LINES_IN_A_SPACE}; split the space"
        ));
    }
    Ok(())
}
