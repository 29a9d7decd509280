//! The two-level `tiny`: its settings, and the pace of its closed loop.

use crate::hw::{Params, Settings};

/// The share of the hits' energy that a tuner which descends may spend on looking. It earns nothing from misses, since
/// the ledger keeps a program that misses at home.
pub const HIT_SHARE: f64 = 0.03;

/// The references that such a tuner watches before it chooses: two for each byte of the largest L2, which it must fill.
pub fn period(params: &Params) -> u64 {
    let l2s = params.lines().iter().flat_map(|unit| &unit.groups).flat_map(|group| &group.l2);
    2 * l2s.map(|cache| cache.size()).max().unwrap_or(0)
}

/// One unit for all line sizes, with L2 state for one pair of L1s and an eighth of the sets.
pub fn tiny() -> Settings {
    let mut settings = Settings::default();
    settings.datapath.tag_hash_bits = 4;
    settings.datapath.counter_bits = 28;
    settings.tap.tap_depth = Some(2);
    settings.stack.spare_entries = Some(2);
    settings.l2.l2_pairs = Some(1);
    settings.l2.l2_sample = 8;
    settings.l2.shared_unit = 1;
    settings.l2.l2_spare_entries = Some(8);
    settings.l2.l2_lanes = Some(6);
    settings.l2.queue_depth = Some(8);
    settings.selector.by_cache = 1;
    settings.selector.multiplier_bits = 16;
    settings.selector.autonomous = 1;
    settings
}
