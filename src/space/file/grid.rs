//! One table of a space file, which stands for every combination of its lists.

use serde::Deserialize;

use super::values::{List, Ways};
use crate::space::{Geometry, limits};
use crate::text::Size;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `size` or `sets`, and `ways`")]
pub struct Grid {
    pub line: Option<List<Size>>,
    pub size: Option<List<Size>>,
    pub sets: Option<List<Size>>,
    pub ways: Option<List<Ways>>,
}

#[derive(Clone, Copy)]
enum Extent {
    Size(Size),
    Sets(u64),
}

impl Grid {
    /// The keys that this table lacks come from `top`. The `earlier` caches of the list count towards the limit.
    pub fn caches(&self, top: &Self, earlier: usize) -> Result<Vec<Geometry>, String> {
        let lines = &self.line.as_ref().or(top.line.as_ref()).ok_or("missing key `line`")?.0;
        let extents = self.extents()?.or(top.extents()?).ok_or("missing key `size` or `sets`")?;
        let ways = &self.ways.as_ref().or(top.ways.as_ref()).ok_or("missing key `ways`")?.0;
        let count = (lines.len() as u64 * extents.len() as u64).saturating_mul(ways.len() as u64);
        limits::check_configurations(count.saturating_add(earlier as u64))?;

        let mut caches = Vec::new();
        for &line in lines {
            for &extent in &extents {
                for &ways in ways {
                    caches.push(geometry(line, extent, ways)?);
                }
            }
        }
        Ok(caches)
    }

    fn extents(&self) -> Result<Option<Vec<Extent>>, &'static str> {
        Ok(match (&self.size, &self.sets) {
            (Some(_), Some(_)) => return Err("give `size` or `sets`, not both"),
            (Some(List(sizes)), None) => Some(sizes.iter().map(|&size| Extent::Size(size)).collect()),
            (None, Some(List(sets))) => Some(sets.iter().map(|sets| Extent::Sets(sets.0)).collect()),
            (None, None) => None,
        })
    }
}

fn geometry(line: Size, extent: Extent, ways: Ways) -> Result<Geometry, String> {
    let (sets, ways) = match (extent, ways) {
        _ if line.0 == 0 => return Err("`line` must not be 0".into()),
        (Extent::Size(Size(0)), _) => return Err("`size` must not be 0".into()),
        (Extent::Sets(0), _) => return Err("`sets` must not be 0".into()),
        (Extent::Sets(_), Ways::Full) => return Err("`ways = \"full\"` needs `size`, not `sets`".into()),
        (Extent::Sets(sets), Ways::Count(ways)) => (sets, ways),
        (Extent::Size(size), _) if !size.0.is_multiple_of(line.0) => {
            let cure = if size < line { format!("; did you mean \"{}k\"?", size.0) } else { String::new() };
            return Err(format!("a size of {size} is not a whole number of {line} lines{cure}"));
        }
        (Extent::Size(size), Ways::Full) => (1, size.0 / line.0),
        (Extent::Size(size), Ways::Count(ways)) if !(size.0 / line.0).is_multiple_of(ways) => {
            return Err(format!(
                "{size} of {line} lines is not a whole number of {ways}-way sets; \
                 to leave that combination out, split the lists between several tables"
            ));
        }
        (Extent::Size(size), Ways::Count(ways)) => (size.0 / line.0 / ways, ways),
    };
    limits::geometry(line.0, sets, ways)
}
