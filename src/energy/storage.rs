//! Estimates for the tuner's own SRAMs and flip-flops, scaled from the table of caches.

use super::Model;
use super::figures::{ENERGY_PORT_EXPONENT, ENERGY_SIZE_EXPONENT, Figures, LEAKAGE_SIZE_EXPONENT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SramEnergy {
    /// For one whole row.
    pub read_nj: f64,
    pub write_nj: f64,
    pub leakage_mw: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlipFlopEnergy {
    /// For a cycle in which all of them are clocked.
    pub clocked_nj: f64,
    pub leakage_mw: f64,
}

impl Model {
    /// An SRAM of `depth` rows of `width` bits.
    pub fn sram(&self, depth: u64, width: u64) -> SramEnergy {
        let anchor = self.plainest_cache();
        let size = depth as f64 * width as f64 / (8 * anchor.size) as f64;
        let port = width as f64 / (8.0 * f64::from(anchor.port_bytes));
        let energy = size.powf(ENERGY_SIZE_EXPONENT) * port.powf(ENERGY_PORT_EXPONENT);
        SramEnergy {
            read_nj: anchor.read_nj * energy,
            write_nj: anchor.write_nj * energy,
            leakage_mw: anchor.leakage_mw * size.powf(LEAKAGE_SIZE_EXPONENT),
        }
    }

    pub fn flip_flops(&self, bits: u64) -> FlipFlopEnergy {
        let anchor = self.plainest_cache();
        let sram_bit_mw = anchor.leakage_mw / (8 * anchor.size) as f64;
        FlipFlopEnergy {
            clocked_nj: bits as f64 * self.assumptions.flip_flop_fj * 1e-6,
            leakage_mw: bits as f64 * self.assumptions.flip_flop_leakage_ratio * sram_bit_mw,
        }
    }

    /// The row most like a small bare array: fewest ways, smallest, and with the fewest tags.
    fn plainest_cache(&self) -> &Figures {
        let rows = self.table.rows.iter();
        rows.min_by_key(|row| (row.ways, row.size, u32::MAX - row.line)).expect("a table is never empty")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sram_estimate_is_within_a_factor_of_two_of_every_direct_mapped_cache() {
        let model = Model::default();
        let direct: Vec<_> = model.table.rows.iter().filter(|row| row.ways == 1).collect();
        assert_eq!(direct.len(), 18);
        for row in direct {
            let port = u64::from(row.port_bytes);
            let sram = model.sram(row.size / port, 8 * port);
            for ratio in
                [sram.read_nj / row.read_nj, sram.write_nj / row.write_nj, sram.leakage_mw / row.leakage_mw]
            {
                assert!((0.5..2.0).contains(&ratio), "{ratio} for {row:?}");
            }
        }
    }

    #[test]
    fn flip_flops_follow_the_assumptions() {
        let flops = Model::default().flip_flops(16384);
        assert!((flops.clocked_nj - 0.049152).abs() < 1e-12);
        assert!((flops.leakage_mw - 4.0 * 0.02407).abs() < 1e-12);
    }
}
