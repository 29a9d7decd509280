//! The built-in design spaces.

use super::{Geometry, LineGroup, Policy, Shape, SingleLevel, TwoLevel};

pub const NAMES: [&str; 5] = ["spce18", "spce45", "uspacs2187", "uspacs27", "fifo300"];

const KIB: u32 = 1024;

pub fn shape(name: &str) -> Option<Shape> {
    Some(match name {
        // Four 2 KiB banks that can be shut down or concatenated, so no way is smaller than a bank.
        "spce18" => single(
            Policy::Lru,
            doubling(16, 64)
                .flat_map(|line| by_size(line, 2 * KIB, 8 * KIB, 4))
                .filter(|cache| cache.line * cache.sets >= 2 * KIB)
                .collect(),
        ),
        "spce45" => single(Policy::Lru, by_sets((16, 64), (32, 512), (1, 4))),
        "fifo300" => single(Policy::Fifo, by_sets((4, 64), (1, 16384), (2, 16))),
        "uspacs2187" => Shape::Two(TwoLevel {
            groups: doubling(16, 64)
                .map(|line| LineGroup {
                    l1i: by_size(line, 2 * KIB, 8 * KIB, 4),
                    l1d: by_size(line, 2 * KIB, 8 * KIB, 4),
                    l2: by_size(line, 16 * KIB, 64 * KIB, 4),
                })
                .collect(),
        }),
        // Three caches at each place and one line size: small enough for an FPGA.
        "uspacs27" => {
            let trio = |sets: u32| -> Vec<Geometry> {
                [(sets, 1), (sets, 2), (2 * sets, 1)]
                    .map(|(sets, ways)| Geometry { line: 32, sets, ways })
                    .into()
            };
            Shape::Two(TwoLevel { groups: vec![LineGroup { l1i: trio(64), l1d: trio(64), l2: small_l2() }] })
        }
        _ => return None,
    })
}

/// 16 KiB with two and four ways, and 32 KiB with four.
fn small_l2() -> Vec<Geometry> {
    [(128, 4), (256, 2), (256, 4)].map(|(sets, ways)| Geometry { line: 32, sets, ways }).into()
}

fn single(policy: Policy, caches: Vec<Geometry>) -> Shape {
    Shape::Single(SingleLevel { caches, policy, unified: false })
}

fn doubling(first: u32, last: u32) -> impl Iterator<Item = u32> {
    (first.ilog2()..=last.ilog2()).map(|bits| 1 << bits)
}

fn by_size(line: u32, smallest: u32, largest: u32, most_ways: u32) -> Vec<Geometry> {
    let mut caches: Vec<Geometry> = doubling(smallest, largest)
        .flat_map(|size| {
            doubling(1, most_ways).map(move |ways| Geometry { line, sets: size / line / ways, ways })
        })
        .collect();
    caches.sort();
    caches
}

fn by_sets(lines: (u32, u32), sets: (u32, u32), ways: (u32, u32)) -> Vec<Geometry> {
    doubling(lines.0, lines.1)
        .flat_map(|line| doubling(sets.0, sets.1).map(move |sets| (line, sets)))
        .flat_map(|(line, sets)| doubling(ways.0, ways.1).map(move |ways| Geometry { line, sets, ways }))
        .collect()
}
