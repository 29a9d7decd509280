//! The model skips modules that are idle, and whole runs of idle cycles. Random traffic shows here that neither
//! changes any register in any cycle.

use std::fmt::Arguments;

use fastrand::Rng;

use super::build;
use crate::Result;
use crate::hw::cells::never_skip;
use crate::hw::probe::{Bits, Probe, Role, Signal, Value};
use crate::hw::{Inputs, Tuner, regmap};
use crate::sim::Watcher;
use crate::vectors::random::{RandomBus, random_traffic};

const SINGLE: &str = "line = [16, 32]\nsets = [4, 8]\nways = [1, 3]";
const UNIFIED: &str = "line = 16\nsets = [4, 8]\nways = [1, 2]\nunified = true";
const TWO_LEVEL: &str = include_str!("../../../testbenches/tiny-two-level.toml");

const DESIGNS: [(&str, &str); 7] = [
    (SINGLE, ""),
    (SINGLE, "lanes=2 sram_latency=3 counter_bits=7 sample=2 sample_period=50"),
    (SINGLE, "autonomous=1 counter_bits=12 multiplier_bits=16"),
    (UNIFIED, "tag_hash_bits=4"),
    (UNIFIED, "beats_per_cycle=1 lanes=1 counter_bits=10"),
    (TWO_LEVEL, "l2_lanes=2"),
    (TWO_LEVEL, "beats_per_cycle=1 lanes=1 l2_lanes=2 l2_depth=4 sram_latency=2 counter_bits=8"),
];

/// These have only the autonomous mode.
const TIME_SHARED: [(&str, &str); 2] =
    [(SINGLE, "time_shared=1 tag_hash_bits=4"), (UNIFIED, "time_shared=1 tag_hash_bits=4")];

/// Every pin, register and counter, and their paths if `paths` is not `None`.
#[derive(Default)]
struct Snapshot {
    values: Vec<u128>,
    paths: Option<Vec<String>>,
    scopes: Vec<String>,
}

impl Snapshot {
    fn of(tuner: &Tuner, with_paths: bool) -> Self {
        let mut snapshot = Self { paths: with_paths.then(Vec::new), ..Self::default() };
        tuner.probe(&mut snapshot);
        snapshot
    }
}

impl Probe for Snapshot {
    fn enter(&mut self, name: Arguments, _: Arguments) {
        if self.paths.is_some() {
            self.scopes.push(name.to_string());
        }
    }

    fn leave(&mut self) {
        self.scopes.pop();
    }

    fn signal(&mut self, signal: Signal) {
        match (signal.role, signal.value) {
            (Role::Wire, _) => {}
            (_, Value::Word(word)) => self.values.push(word),
            _ => {
                let mut bits = Bits::default();
                signal.read_into(&mut bits);
                self.values.extend(bits.words().iter().map(|&word| u128::from(word)));
            }
        }
        if let Some(paths) = &mut self.paths {
            paths.resize(self.values.len(), format!("{}.{}", self.scopes.join("."), signal.name));
        }
    }
}

/// A tuner that is stepped whole in every cycle, beside one that skips.
struct Unskipped {
    tuner: Tuner,
    design: String,
}

impl Unskipped {
    fn new(space: &str, settings: &str) -> Self {
        Self { tuner: build(space, settings), design: format!("{space}\n{settings}") }
    }

    fn assert_equals(&self, other: &Tuner) {
        let values = Snapshot::of(other, false).values;
        if values != Snapshot::of(&self.tuner, false).values || other.cycle() != self.tuner.cycle() {
            let own = Snapshot::of(&self.tuner, true);
            let first =
                own.paths.unwrap().into_iter().zip(own.values.iter().zip(&values)).find(|(_, (a, b))| a != b);
            panic!("cycle {}: {first:x?} without and with skipping, in\n{}", other.cycle(), self.design);
        }
    }

    fn tick(&mut self) {
        never_skip(|| self.tuner.tick());
    }
}

impl Watcher for Unskipped {
    fn cycle(&mut self, other: &Tuner) -> Result<()> {
        *self.tuner.inputs_mut() = *other.inputs();
        self.assert_equals(other);
        self.tick();
        Ok(())
    }
}

#[test]
fn skipping_idle_modules_changes_no_register_in_any_cycle() {
    for (seed, (space, settings)) in (0..).zip(DESIGNS.into_iter().chain(TIME_SHARED)) {
        let mut unskipped = Unskipped::new(space, settings);
        random_traffic(build(space, settings), true, &mut (0..12_000), seed, &mut unskipped).unwrap();
        assert!(unskipped.tuner.cycle() > 12_000);
    }
}

#[test]
fn skipping_idle_cycles_ends_in_the_state_that_ticking_does() {
    let mut rng = Rng::with_seed(1);
    for (space, settings) in DESIGNS {
        let mut tuner = build(space, settings);
        let mut unskipped = Unskipped::new(space, settings);
        let mut bus = RandomBus::new(tuner.params(), true, rng.fork());
        let start = Inputs {
            psel: true,
            pwrite: true,
            paddr: regmap::CONTROL,
            pwdata: regmap::CONTROL_START,
            ..Inputs::default()
        };
        let mut busy = vec![start, Inputs { penable: true, ..start }];
        let mut skips = 0;
        for _ in 0..60 {
            for pins in busy.into_iter().chain([Inputs::default()]) {
                *tuner.inputs_mut() = pins;
                unskipped.cycle(&tuner).unwrap();
                tuner.tick();
            }
            let mut gap = rng.u64(..700);
            while gap > 0 && !tuner.skip_idle(gap) {
                unskipped.cycle(&tuner).unwrap();
                tuner.tick();
                gap -= 1;
            }
            skips += u32::from(gap > 0);
            (0..gap).for_each(|_| unskipped.tick());
            unskipped.assert_equals(&tuner);
            busy = (0..rng.u32(1..40)).map(|_| bus.drive(Inputs::default())).collect();
        }
        assert!(skips >= 10, "only {skips} of the gaps were skipped in {}", unskipped.design);
    }
}
