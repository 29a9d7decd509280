//! Access energy and leakage of caches: a table, and extrapolation a short way beyond it.

use serde::Deserialize;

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
const LEAKAGE_SIZE_EXPONENT: f64 = 0.93;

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

impl Default for FigureTable {
    fn default() -> Self {
        #[derive(Deserialize)]
        struct R {
            size: u64,
            line: u32,
            ways: u32,
            read_nj: f64,
            write_nj: f64,
            leakage_mw: f64,
            source: String,
        }
        let rows = csv::Reader::from_reader(include_str!("cacti7-45nm.csv").as_bytes())
            .deserialize()
            .map(|r| {
                let r: R = r.expect("the built-in table is valid");
                Figures {
                    size: r.size,
                    line: r.line,
                    ways: r.ways,
                    port_bytes: if r.size <= 8192 { 4 } else { r.line },
                    read_nj: r.read_nj,
                    write_nj: r.write_nj,
                    leakage_mw: r.leakage_mw,
                    source: if r.source == "scaled" { Source::Extrapolated } else { Source::Table },
                }
            })
            .collect();
        Self { rows }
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
