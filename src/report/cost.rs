//! The report of `cachetuner cost`.

use super::layout::{Facts, wrapped};
use super::units::{self, count};
use super::{Cell, Format, Table, json};
use crate::cost::{CacheArea, CostResult, HardwareCost, LatencyBound, StructureCost};

/// `0.0412 mm2`
pub fn area(mm2: f64) -> String {
    format!("{} mm2", units::real(mm2, 4))
}

/// `106% of the caches' area`
pub fn share_of_caches(share: f64) -> String {
    format!("{}% of the caches' area", units::real(100.0 * share, 0))
}

/// The tuner's area, led by its share of the caches' where that is known.
#[cfg(feature = "html")]
pub fn area_tile(mm2: f64, share: Option<f64>) -> super::html::Tile {
    use super::html::Tile;

    let area = format!("{} mm²", units::real(mm2, 4));
    match share {
        Some(share) => Tile::new(
            "The tuner's area",
            format!("{}%", units::real(100.0 * share, 0)),
            format!("of the caches' area; about {area} at 45 nm"),
        ),
        None => Tile::new("The tuner's area", area, "estimated, at 45 nm"),
    }
}

/// `98,513 bits, about 115,088 gates and 0.2312 mm2 at 45 nm`
pub fn summary(cost: &HardwareCost) -> String {
    let bits = count(cost.storage_bits);
    let gates = count(cost.logic_gates);
    format!("{bits} bits, about {gates} gates and {} at 45 nm", area(cost.area_mm2))
}

impl CostResult {
    /// The report as `cachetuner cost` prints it. With `all`, the text also lists each SRAM.
    pub fn render(&self, format: Format, all: bool) -> String {
        match format {
            Format::Table => text(self, all),
            Format::Json => json(self),
            Format::Csv => csv(self),
        }
    }
}

fn text(result: &CostResult, all: bool) -> String {
    let total = result.hardware.total;
    let mut facts = Facts::default();
    facts.add("tuner", format!("{}, for the space {}", result.hardware.name, result.space));
    facts.add("storage", format!("{} bits in SRAMs and flip-flops", count(total.storage_bits)));
    facts.add("logic", format!("about {} gate equivalents, without the SRAMs", count(total.logic_gates)));
    let share = result.area_share.map(|share| format!(", which is {}", share_of_caches(share)));
    facts.add("area", format!("about {} at 45 nm{}", area(total.area_mm2), share.unwrap_or_default()));
    facts.add_lines("caches", result.caches.iter().map(cache));
    facts.add_lines("at worst", worst_case(result.hardware.latency_bound_cycles));

    let mut table = Table::new(["structure", "bits", "in SRAM", "gates", "SRAM mm2", "total mm2", "share"]);
    let mut structures: Vec<&StructureCost> = result.hardware.structures.iter().collect();
    structures.sort_by(|a, b| b.cost.area_mm2.total_cmp(&a.cost.area_mm2));
    for part in structures {
        table.push([
            part.structure.into(),
            part.cost.storage_bits.into(),
            part.sram_bits.into(),
            part.cost.logic_gates.into(),
            Cell::Real(part.sram_area_mm2, 4),
            Cell::Real(part.cost.area_mm2, 4),
            Cell::Share(part.share),
        ]);
    }
    let srams = if all { srams(result) } else { "--all lists each SRAM.\n".into() };
    [facts.text(), table.text(), srams].join("\n")
}

fn worst_case(bound: Option<LatencyBound>) -> Vec<String> {
    let Some(LatencyBound { clear, reference, drain, select, sustained_references }) = bound else {
        return wrapped(
            "it never holds the processor, and drops what it has no time for; it decides when its evidence is enough, \
             so its time has no bound (--hw compact makes a one-shot choice)",
        );
    };
    let pace = if sustained_references >= 2.0 {
        "it takes the full rate of 2 references a cycle".into()
    } else {
        format!(
            "it takes {} references a cycle, where the full rate is 2",
            units::real(sustained_references, 3)
        )
    };
    let [clear, reference, drain, select] = [clear, reference, drain, select].map(count);
    let cycles = format!(
        "{clear} cycles to clear, {reference} for a reference to be counted, {drain} to drain and {select} to select"
    );
    vec![cycles, pace]
}

fn cache(cache: &CacheArea) -> String {
    let area = match cache.area_mm2 {
        Some(mm2) if cache.extrapolated => format!("{}, extrapolated from the table of caches", area(mm2)),
        Some(mm2) => area(mm2),
        None => "of unknown area, since the table of caches has none like it".into(),
    };
    format!("{}: up to {}, {area}", cache.cache, units::bytes(cache.size))
}

fn srams(result: &CostResult) -> String {
    let mut table = Table::new(["SRAM", "rows", "width", "ports", "mm2"]);
    for sram in &result.hardware.srams {
        let path = sram.path.as_str().into();
        let area = Cell::Real(sram.area_mm2, 4);
        table.push([path, sram.rows.into(), sram.width_bits.into(), sram.ports.into(), area]);
    }
    table.text()
}

fn csv(result: &CostResult) -> String {
    let mut table =
        Table::new(["structure", "storage_bits", "logic_gates", "area_mm2", "sram_bits", "sram_area_mm2"]);
    for part in &result.hardware.structures {
        table.push([
            part.structure.into(),
            part.cost.storage_bits.into(),
            part.cost.logic_gates.into(),
            Cell::Real(part.cost.area_mm2, 6),
            part.sram_bits.into(),
            Cell::Real(part.sram_area_mm2, 6),
        ]);
    }
    table.csv()
}
