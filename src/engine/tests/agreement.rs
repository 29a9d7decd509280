//! The one-pass engines equal the direct one.

use std::sync::Arc;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{evaluate, space};
use crate::engine::one_pass::{InstructionSet, OnePass};
use crate::engine::{Engine, EngineKind};
use crate::space::{Geometry, LineGroup, Policy, Shape, SingleLevel, Space, TwoLevel};
use crate::trace::{Batch, Kind, Reference};

const KINDS: [Kind; 3] = [Kind::Fetch, Kind::Read, Kind::Write];

/// A few small regions, the ends of the address space among them, so that lines are reused and collide.
fn traces() -> impl Strategy<Value = Vec<Reference>> {
    (5..11_u32).prop_flat_map(|span_bits| {
        let span = 1_u64 << span_bits;
        let base =
            prop_oneof![6 => Just(0), 1 => Just(1 << 32), 1 => Just(1 << 63), 1 => Just(span.wrapping_neg())];
        let size = prop_oneof![8 => 1..=4_u32, 1 => 1..=40_u32];
        let reference = (base, 0..span, size, 0..3_usize).prop_map(|(base, offset, size, kind)| {
            let address: u64 = base + offset;
            let size = u64::from(size - 1).min(!address) as u32 + 1;
            Reference { address, size, kind: KINDS[kind] }
        });
        vec(reference, 0..600)
    })
}

fn caches(line: u32, most: usize) -> impl Strategy<Value = Vec<Geometry>> {
    let cache = (0..5_u32, 1..10_u32).prop_map(move |(bits, ways)| Geometry { line, sets: 1 << bits, ways });
    btree_set(cache, 1..=most).prop_map(Vec::from_iter)
}

fn single_levels() -> impl Strategy<Value = Shape> {
    let policy = prop_oneof![Just(Policy::Lru), Just(Policy::Fifo)];
    (caches(4, 20), caches(8, 3), caches(32, 8), 0..3_usize, policy, any::<bool>()).prop_map(
        |(a, b, c, first, policy, unified)| {
            Shape::Single(SingleLevel { caches: [a, b, c][first..].concat(), policy, unified })
        },
    )
}

fn two_levels() -> impl Strategy<Value = Shape> {
    let group = |line| {
        (caches(line, 8), caches(line, 8), caches(line, 4)).prop_map(|(l1i, l1d, l2)| LineGroup {
            l1i,
            l1d,
            l2,
        })
    };
    (group(4), group(16), 0..2_usize)
        .prop_map(|(a, b, first)| Shape::Two(TwoLevel { groups: [a, b][first..].to_vec() }))
}

/// Each call of `feed_all` ends a chunk, and absent lines are forgotten between chunks.
fn assert_agreement(shape: &Shape, trace: &[Reference], chunk: usize) {
    let expected = evaluate(shape, EngineKind::Direct, trace);
    for instructions in InstructionSet::available() {
        let mut engine = OnePass::new(shape, instructions).unwrap();
        trace.chunks(chunk).for_each(|references| engine.feed_all(std::iter::once(batch(references)), 1));
        assert_eq!(engine.results().0, expected, "{instructions:?}");
    }
}

fn batch(references: &[Reference]) -> Arc<Batch> {
    Arc::new(Batch { references: references.to_vec(), ..Batch::default() })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn single_level_spaces(shape in single_levels(), trace in traces(), chunk in 1..200_usize) {
        assert_agreement(&shape, &trace, chunk);
    }

    #[test]
    fn two_level_spaces(shape in two_levels(), trace in traces(), chunk in 1..200_usize) {
        assert_agreement(&shape, &trace, chunk);
    }
}

/// Scattered references, most of them near the bottom of the address space.
fn scattered(length: u64) -> Vec<Reference> {
    let reference = |index: u64| {
        let noise = (index * index).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Reference { address: noise >> (44 + index % 13), size: 4, kind: KINDS[(noise >> 20) as usize % 3] }
    };
    (0..length).map(reference).collect()
}

#[test]
fn more_l1_caches_than_a_mask_has_bits() {
    let many: Vec<_> = (1..=35).map(|ways| Geometry { line: 8, sets: 1, ways }).collect();
    let l2 = vec![Geometry { line: 8, sets: 2, ways: 3 }];
    let shape = Shape::Two(TwoLevel { groups: vec![LineGroup { l1i: many.clone(), l1d: many, l2 }] });
    assert_agreement(&shape, &scattered(1000), 300);
}

#[test]
fn the_deepest_l2() {
    let cache = |ways| Geometry { line: 4, sets: 1, ways };
    let group = LineGroup { l1i: vec![cache(1)], l1d: vec![cache(2)], l2: vec![cache(254), cache(255)] };
    assert_agreement(&Shape::Two(TwoLevel { groups: vec![group] }), &scattered(5000), 300);
}

#[test]
fn threads_and_full_chunks_change_nothing() {
    let trace = scattered(70_000);
    for name in ["spce18", "uspacs27", "fifo300"] {
        let shape = Space::load(name).unwrap().shape;
        let expected = evaluate(&shape, EngineKind::OnePass, &trace);
        for kind in [EngineKind::OnePass, EngineKind::Direct] {
            let mut engine = Engine::new(&space(shape.clone()), kind).unwrap();
            let mut batches = trace.chunks(5000).map(batch);
            engine.feed_all(3, || Ok(batches.next())).unwrap();
            assert_eq!(engine.finish(), expected, "{name} {kind:?}");
        }
    }
}
