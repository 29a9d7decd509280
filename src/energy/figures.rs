//! Access energy and leakage of caches: a table, and extrapolation a short way beyond it.

use crate::space::Geometry;

/// How far a figure can be trusted, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Table,
    Extrapolated,
    Missing,
}

impl Source {
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Extrapolated => "extrapolated",
            Self::Missing => "missing",
        }
    }
}

/// The figures of one cache.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures {
    pub size: u64,
    pub line: u32,
    pub ways: u32,
    /// The bytes that one access moves.
    pub port_bytes: u32,
    pub read_nj: f64,
    pub write_nj: f64,
    pub leakage_mw: f64,
    pub source: Source,
}

/// The most that size, line or ways may differ from a row for extrapolation, in doublings.
const REACH: f64 = 2.0;
// How the built-in table grows with each parameter.
pub const ENERGY_SIZE_EXPONENT: f64 = 0.7;
pub const ENERGY_PORT_EXPONENT: f64 = 0.4;
const ENERGY_WAYS_EXPONENT: f64 = 0.2;
pub const LEAKAGE_SIZE_EXPONENT: f64 = 0.93;

impl Figures {
    pub fn line_read_nj(&self) -> f64 {
        self.read_nj * f64::from(self.line.div_ceil(self.port_bytes))
    }

    pub fn line_write_nj(&self) -> f64 {
        self.write_nj * f64::from(self.line.div_ceil(self.port_bytes))
    }

    /// The doublings of size, line and ways from this row to that cache.
    fn distance(&self, cache: Geometry) -> [f64; 3] {
        [
            cache.size() as f64 / self.size as f64,
            f64::from(cache.line) / f64::from(self.line),
            f64::from(cache.ways) / f64::from(self.ways),
        ]
        .map(|ratio| ratio.log2().abs())
    }

    fn scaled_to(&self, cache: Geometry) -> Self {
        let port_bytes =
            if self.port_bytes == self.line { cache.line } else { self.port_bytes.min(cache.line) };
        let size = cache.size() as f64 / self.size as f64;
        let energy = size.powf(ENERGY_SIZE_EXPONENT)
            * (f64::from(port_bytes) / f64::from(self.port_bytes)).powf(ENERGY_PORT_EXPONENT)
            * (f64::from(cache.ways) / f64::from(self.ways)).powf(ENERGY_WAYS_EXPONENT);
        Self {
            size: cache.size(),
            line: cache.line,
            ways: cache.ways,
            port_bytes,
            read_nj: self.read_nj * energy,
            write_nj: self.write_nj * energy,
            leakage_mw: self.leakage_mw * size.powf(LEAKAGE_SIZE_EXPONENT),
            source: Source::Extrapolated,
        }
    }
}

/// Never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct FigureTable {
    pub rows: Vec<Figures>,
}

/// CACTI 7 at 45 nm: low-operating-power cells, 330 K, one port, no ECC.
impl Default for FigureTable {
    fn default() -> Self {
        Self::parse("the built-in table", include_str!("cacti7-45nm.csv"))
            .expect("the built-in table is valid")
    }
}

impl FigureTable {
    /// The cache's own row, or else the nearest row within reach, scaled.
    pub fn figures(&self, cache: Geometry) -> Option<Figures> {
        let total = |row: &Figures| row.distance(cache).iter().sum::<f64>();
        let nearest = self
            .rows
            .iter()
            .filter(|row| row.distance(cache).iter().all(|&doublings| doublings <= REACH))
            .min_by(|a, b| total(a).total_cmp(&total(b)))?;
        Some(if total(nearest) == 0.0 { *nearest } else { nearest.scaled_to(cache) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(size: u32, line: u32, ways: u32) -> Option<Figures> {
        FigureTable::default().figures(Geometry { line, sets: size / line / ways, ways })
    }

    #[test]
    fn a_row_of_the_table_is_used_as_it_stands() {
        let small = figures(8192, 32, 2).unwrap();
        assert_eq!((small.read_nj, small.port_bytes, small.source), (0.004009, 4, Source::Table));
        assert_eq!(small.line_write_nj(), 8.0 * 0.003093);
        assert_eq!(figures(16384, 32, 2).unwrap().line_read_nj(), 0.01172);
    }

    #[test]
    fn figures_beyond_the_table_are_marked_and_then_missing() {
        let half = figures(1024, 16, 1).unwrap();
        assert_eq!(half.source, Source::Extrapolated);
        assert!((half.read_nj / 0.001552 - 0.6156).abs() < 1e-4);
        assert_eq!(figures(2048, 64, 4).unwrap().source, Source::Extrapolated, "CACTI has no such cache");
        assert!(figures(512, 16, 1).is_some() && figures(256 << 10, 64, 16).is_some());
        assert_eq!([figures(256, 16, 1), figures(512 << 10, 64, 1), figures(8192, 16, 32)], [None; 3]);
    }
}
