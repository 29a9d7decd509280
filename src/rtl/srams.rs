//! The list of a kit's SRAMs, for whoever orders the macros.

use std::fmt::Arguments;

use super::banks::Banks;
use crate::hw::probe::{Memory, Probe};
use crate::hw::{Ports, Structure, Tuner};

/// The instance that may lose its power while the tuner sleeps, all but its coefficients.
const GATED: &str = "u_gated";

pub struct Sram {
    /// Its instance's path, from the module that an integrator instantiates.
    path: String,
    pub rows: u64,
    pub width: u64,
    ports: Ports,
    latency: usize,
    /// Whether its contents may be lost while its `sleep` pin is high.
    gated: bool,
}

impl Sram {
    /// As the tables of SRAMs name them.
    pub fn ports(&self) -> &'static str {
        if self.ports == Ports::Shared { "1rw" } else { "1r1w" }
    }
}

#[derive(Default)]
struct Walk {
    path: Vec<String>,
    structures: Vec<Structure>,
    srams: Vec<Sram>,
}

impl Probe for Walk {
    fn enter(&mut self, _name: Arguments, rtl: Arguments) {
        self.path.push(rtl.to_string());
    }

    fn leave(&mut self) {
        self.path.pop();
    }

    fn enter_rtl(&mut self, rtl: &str) {
        self.path.push(rtl.into());
    }

    fn leave_rtl(&mut self) {
        self.leave();
    }

    fn begin_structure(&mut self, structure: Structure) {
        self.structures.push(structure);
    }

    fn end_structure(&mut self) {
        self.structures.pop();
    }

    fn memory(&mut self, memory: Memory) {
        let Some(sram) = memory.sram else { return };
        let path =
            Vec::from_iter(self.path.iter().map(String::as_str).filter(|part| !part.is_empty())).join(".");
        self.srams.push(Sram {
            gated: path.split('.').any(|part| part == GATED)
                && self.structures.last() != Some(&Structure::Coefficients),
            path,
            rows: memory.depth as u64,
            width: memory.width.0.into(),
            ports: sram.ports,
            latency: sram.latency,
        });
    }
}

pub fn of_tuner(tuner: &Tuner) -> Vec<Sram> {
    let mut walk = Walk::default();
    tuner.probe(&mut walk);
    walk.srams
}

/// With `AddrBits` at its default of 32.
fn of_cache(banks: &Banks) -> Vec<Sram> {
    let sram = |path, rows, width, ports, gated| Sram { path, rows, width, ports, latency: 1, gated };
    let rows = banks.bytes / banks.row_bytes;
    let age_bits = u64::from(banks.count.next_power_of_two().ilog2().max(1));
    let mut srams =
        vec![sram("u_state".into(), rows, banks.count * (2 + age_bits), Ports::ReadAndWrite, false)];
    for bank in 0..banks.count {
        let tag_bits = 32 - u64::from(banks.bytes.ilog2());
        srams.push(sram(format!("g_bank[{bank}].u_tags"), rows, tag_bits, Ports::Shared, true));
        srams.push(sram(format!("g_bank[{bank}].u_data"), banks.bytes / 4, 32, Ports::Shared, true));
    }
    srams
}

/// `srams.csv`, under the default names.
pub fn table(top: &str, tuner: &[Sram], caches: &[Banks]) -> String {
    let rows = |module: &str, srams: &[Sram]| {
        String::from_iter(srams.iter().map(|sram| {
            let Sram { path, rows, width, latency, gated, .. } = sram;
            format!("{module},{path},{rows},{width},{},{latency},{gated}\n", sram.ports())
        }))
    };
    let caches =
        caches.iter().map(|banks| rows(&format!("ct_cache Side={}", banks.number), &of_cache(banks)));
    format!(
        "module,instance,rows,width_bits,ports,latency,gated\n{}{}",
        rows(top, tuner),
        String::from_iter(caches)
    )
}
