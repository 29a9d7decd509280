use fastrand::Rng;

use super::control::Slot;
use super::*;
use crate::hw::{Settings, elaborate};
use crate::space::{Geometry, Space};

const UNEVEN: &str = "[l1i]\nline = [16, 32]\nsize = ['1k', '4k']\nways = [1, 2]\n\
                      [l1d]\nline = [8, 32]\nsize = ['2k', '4k']\nways = [2, 8]";

fn spaces() -> Vec<Space> {
    let split = Space::load("spce18").unwrap();
    vec![split.unified().unwrap(), split, Space::from_toml("uneven", UNEVEN).unwrap()]
}

fn elaborated(space: &Space, hash_bits: u32, stacks: Option<u32>) -> Result<TinyParams, String> {
    let mut settings = Settings::default();
    (settings.tiny.time_shared, settings.datapath.tag_hash_bits, settings.stack.stacks) =
        (1, hash_bits, stacks);
    elaborate(&space.shape, &settings).map(|params| params.tiny.unwrap())
}

/// An LRU cache, each set youngest first.
struct Plain(Geometry, Vec<Vec<u64>>);

impl Plain {
    fn of_side(space: &Space, side: usize) -> Vec<Self> {
        let caches =
            space.configurations_of(space.tuned_sides()[side]).into_iter().map(|one| one.last_level());
        caches.map(|cache| Self(cache, vec![Vec::new(); cache.sets as usize])).collect()
    }

    fn evicts(&mut self, address: u64) -> bool {
        let line = address / u64::from(self.0.line);
        let set = &mut self.1[(line % u64::from(self.0.sets)) as usize];
        set.retain(|&other| other != line);
        set.insert(0, line);
        set.len() > self.0.ways as usize && set.pop().is_some()
    }
}

/// One cycle of the path from the bus to the stacks, with every side away.
fn observe(
    unit: &mut GatedDomain,
    params: &TinyParams,
    slot: Slot,
    beats: [Option<u64>; 2],
    lost: bool,
) -> Seen {
    unit.miss_a_fetch();
    let seen = unit.observe(params, &unit.watch(params, slot, [true; 2]), beats, lost);
    unit.clock();
    seen
}

#[test]
fn spce18_takes_96_words_of_32_bits() {
    let params = elaborated(&Space::load("spce18").unwrap(), 6, None).unwrap();
    assert_eq!((params.rows(), params.word().0), (96, 32));
    assert_eq!(Vec::from_iter(params.lines.iter().map(|line| 1 << line.group.0)), [4, 2, 1]);
    assert_eq!(params.sides[0].risks, [4, 2, 0, 3, 1, 2]);
}

#[test]
fn a_space_that_it_cannot_serve_is_refused_with_the_reason() {
    for (text, reason) in [
        ("line = 32\nsize = '4k'\nways = 2", "nothing to tune"),
        ("line = 32\nsize = '8k'\nways = [1, 32]", "at most 16 ways"),
        ("line = [16, 64]\nsize = 256\nways = [1, 4]", "smallest way, of 64 B"),
        ("line = 16\nsize = ['1k', '2k', '4k', '8k', '16k']\nways = [1, 2, 4, 8]", "20 pairs"),
    ] {
        let refusal = elaborated(&Space::from_toml("space", text).unwrap(), 6, None).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
}

/// With time for every touch, and addresses that hash apart.
#[test]
fn the_groups_together_count_every_eviction_of_every_configuration() {
    for space in spaces() {
        let params = elaborated(&space, 8, Some(4)).unwrap();
        for (side, table) in params.sides.iter().enumerate() {
            let mut rng = Rng::with_seed(side as u64);
            let ports = Vec::from_iter((0..2).filter(|&port| params.side_of(port) == Some(side)));
            let mut beat = || {
                (
                    ports[rng.usize(..ports.len())],
                    (1 << 14) + rng.u64(..24) * 512 + rng.u64(..32) * rng.u64(..16),
                )
            };
            let beats = Vec::from_iter((0..600).map(|_| beat()));

            for (mut plain, &(line, shape)) in Plain::of_side(&space, side).into_iter().zip(&table.configs) {
                let mut counted = 0;
                for group in 0..1 << params.lines[line].group.0 {
                    let (mut unit, slot) =
                        (GatedDomain::new(&params), Slot { audit: false, side, line, group });
                    for &(port, address) in &beats {
                        let mut beats = [0, 1].map(|each| (each == port).then_some(address));
                        while beats != [None; 2] || !unit.is_empty() {
                            let seen = observe(&mut unit, &params, slot, std::mem::take(&mut beats), false);
                            counted += usize::from(seen.verdict.misses[shape]);
                        }
                    }
                }
                let evictions = beats.iter().filter(|beat| plain.evicts(beat.1)).count();
                assert_eq!(counted, evictions, "{} of {}", plain.0, space.name());
            }
        }
    }
}

/// Bursts at two beats a cycle overrun the queue. They come from sets that hold just what fits, so that a dropped touch
/// often makes a hit look like a miss.
#[test]
fn there_are_never_more_proofs_than_misses_of_home() {
    let mut all_proofs = 0;
    for (space, seed) in spaces().iter().flat_map(|space| (0..60).map(move |seed| (space, seed))) {
        let (params, mut rng) = (elaborated(space, 4, None).unwrap(), Rng::with_seed(seed));
        let home = [0, 1]
            .map(|side| params.sides.get(side).map_or(0, |table| rng.u16(..table.configs.len() as u16)));
        let side = rng.usize(..params.sides.len());
        let slot = Slot {
            audit: rng.bool(),
            side,
            line: params.sides[side].configs[usize::from(home[side])].0,
            group: 0,
        };
        let mut plain = Vec::from_iter(
            (0..params.sides.len()).map(|side| Plain::of_side(space, side).swap_remove(home[side].into())),
        );
        let (mut unit, mut owed) = (GatedDomain::new(&params), [0_i64; 2]);
        unit.clear(&params, 0, home);
        unit.clock();
        for cycle in 0..3000 {
            let beats = [0, 1].map(|port| {
                let side = params.side_of(port)?;
                let Geometry { line, sets, ways } = plain[side].0;
                let tag = if rng.u8(..12) == 0 { rng.u64(..1000) } else { rng.u64(..u64::from(ways)) };
                let address = (tag * u64::from(sets) + rng.u64(..3)) * u64::from(line);
                let bursts = cycle % 200 < 12 || rng.u8(..12) == 0;
                bursts
                    .then_some(address)
                    .inspect(|&address| owed[side] += i64::from(plain[side].evicts(address)))
            });
            if let Some(side) = observe(&mut unit, &params, slot, beats, false).proof {
                (owed[side], all_proofs) = (owed[side] - 1, all_proofs + 1);
                assert!(owed[side] >= 0, "seed {seed} of {}", space.name());
            }
        }
    }
    assert!(all_proofs > 1000, "{all_proofs}");
}

/// The worst that a loss can do: the cache holds none of the lines that the stacks do, so each of its hits looks like a miss.
#[test]
fn after_any_loss_a_whole_cache_of_hits_proves_nothing_and_then_misses_count_again() {
    let space = Space::load("spce18").unwrap();
    let params = elaborated(&space, 8, None).unwrap();
    let home = Plain::of_side(&space, 1)
        .iter()
        .position(|plain| plain.0 == Geometry { line: 64, sets: 32, ways: 4 });
    let slot = Slot { audit: true, ..Slot::default() };
    for overruns in [false, true] {
        let mut unit = GatedDomain::new(&params);
        unit.clear(&params, 0, [home.unwrap() as u16; 2]);
        unit.clock();
        let mut proofs = |region: u64, cycles_a_line: usize, lost: bool| {
            let beats = (0..128).flat_map(|line| {
                (0..cycles_a_line).map(move |cycle| (cycle == 0 && !lost).then_some(region << 13 | line << 6))
            });
            beats
                .filter(|&beat| observe(&mut unit, &params, slot, [None, beat], lost).proof.is_some())
                .count()
        };
        assert_eq!([proofs(1, 8, false), proofs(2, 8, false)], [0, 128]);
        if overruns {
            (10..30).for_each(|region| _ = proofs(region, 1, false));
            assert_eq!(proofs(29, 8, false), 0);
        } else {
            assert_eq!([proofs(3, 1, true), proofs(3, 8, false)], [0, 0]);
        }
        assert!(proofs(4, 8, false) > 64);
        assert_eq!(proofs(5, 8, false), 128);
    }
}

/// The queue takes one touch a cycle, and here both ports often have one.
#[test]
fn fetches_cost_no_proof_of_data_that_changes_its_line_in_every_cycle() {
    let params = elaborated(&Space::load("spce18").unwrap(), 8, None).unwrap();
    let (mut unit, slot) = (GatedDomain::new(&params), Slot { audit: true, ..Slot::default() });
    // Home is direct-mapped, with 32 sets of 64 bytes.
    let home = params.sides[1].index(2, 0).unwrap();
    unit.clear(&params, 0, [home; 2]);
    unit.clock();
    let proves = |cycle: &u64| {
        let data = if cycle % 40 == 20 { (cycle / 40) << 11 } else { (1 + cycle % 2) << 6 };
        observe(&mut unit, &params, slot, [Some((cycle / 5 % 2) << 6), Some(data)], false).proof == Some(1)
    };
    assert_eq!((0..4000).filter(proves).count(), 99);
}
