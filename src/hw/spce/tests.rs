//! The tap and the engines alone, with no control around them.

use fastrand::Rng;

use crate::hw::beats::{Beats, EngineInputs};
use crate::hw::cells::Clocked;
use crate::hw::control::Clear;
use crate::hw::engine::Engine;
use crate::hw::monitor::Monitor;
use crate::hw::probe::{Bits, Probe, Signal};
use crate::hw::setting::Group;
use crate::hw::tap::{Tap, TapInputs};
use crate::hw::{Inputs, Params, Settings, elaborate};
use crate::space::Space;

const SPLIT: &str = "line = [16, 32]\nsets = [4, 8]\nways = [1, 3]";
const UNIFIED: &str = "line = 16\nsets = [2, 8]\nways = [1, 2]\nunified = true";
const THREE_LAYERS: &str = include_str!("../../../testbenches/three-layers.toml");
const TWO_LEVEL: &str = include_str!("../../../testbenches/tiny-two-level.toml");

fn design(space: &str, given: &[(&str, u32)]) -> Params {
    let mut settings = Settings::default();
    for (declaration, slot) in settings.slots() {
        given.iter().filter(|(key, _)| *key == declaration.key).for_each(|&(_, value)| slot.set(Some(value)));
    }
    elaborate(&Space::from_toml("test", space).unwrap().shape, &settings).unwrap()
}

#[derive(Default)]
struct Values(Vec<u64>, Bits);

impl Probe for Values {
    fn signal(&mut self, signal: Signal) {
        signal.read_into(&mut self.1);
        self.0.extend(self.1.words());
    }
}

#[derive(Clone)]
struct Stages {
    tap: Tap,
    engine: Engine,
    monitor: Monitor,
}

impl Stages {
    fn new(params: &Params) -> Self {
        Self { tap: Tap::new(params), engine: Engine::try_new(params).unwrap(), monitor: Monitor::default() }
    }

    fn values(&self, clear: Clear) -> Vec<u64> {
        let mut values = Values::default();
        self.tap.probe(&mut values);
        self.engine.probe(&mut values, clear);
        values.0
    }

    fn step_tap(&mut self, bus: &Inputs, clear: Clear) {
        let (engine_stall, clear) = (self.engine.stall(), clear.is_some());
        self.tap.step(
            &TapInputs { bus, offered: !clear && bus.has_beat(), drop: false, clear, engine_stall },
            &mut self.monitor,
        );
    }

    fn step_engine(&mut self, clear: Clear) {
        let beats = self.tap.head().filter(|_| self.engine.stall().is_none()).unwrap_or_default();
        self.engine.step(&EngineInputs { beats, clear, full_sets_only: false }, &mut self.monitor);
    }

    fn clock(&mut self) {
        self.tap.clock();
        self.engine.clock();
        self.monitor.now += 1;
    }
}

/// If stepping every stage changes no signal before the edge, each stage sees the same values wherever it stands.
#[test]
fn the_order_of_stages_cannot_matter() {
    let mut rng = Rng::with_seed(1);
    for params in [
        design(SPLIT, &[("sram_latency", 2), ("counter_bits", 6)]),
        design(SPLIT, &[("lanes", 2), ("sample", 2), ("sample_period", 40)]),
        design(UNIFIED, &[("depth", 3)]),
        design(TWO_LEVEL, &[("l2_lanes", 2)]),
    ] {
        let mut stages = Stages::new(&params);
        let mut reversed = stages.clone();
        let mut changes = 0;
        for cycle in 0..400 {
            let clear = (cycle < params.clear_rows()).then_some(cycle);
            let (fetch_addr, data_addr) = (rng.u64(..512), rng.u64(..512));
            let [fetch_valid, data_valid, data_write] = [(); 3].map(|()| rng.bool());
            let bus =
                Inputs { fetch_valid, fetch_addr, data_valid, data_addr, data_write, ..Inputs::default() };
            let before = stages.values(clear);
            stages.step_tap(&bus, clear);
            stages.step_engine(clear);
            assert!(stages.values(clear) == before, "a signal changed before the edge of cycle {cycle}");
            reversed.step_engine(clear);
            reversed.step_tap(&bus, clear);
            stages.clock();
            reversed.clock();
            let after = stages.values(clear);
            assert!(reversed.values(clear) == after, "the order mattered in cycle {cycle}");
            changes += u32::from(after != before);
        }
        assert!(changes > 300);
    }
}

/// The ledger takes such an eviction for a miss of the real cache. Plain LRU lists are the reference.
#[test]
fn an_eviction_that_the_engine_reports_is_real_however_short_its_stacks_are() {
    let mut rng = Rng::with_seed(1);
    for (depth, lanes) in [(3, 3), (4, 4), (5, 5), (6, 6), (8, 8), (4, 2), (6, 1)] {
        let params = design(THREE_LAYERS, &[("depth", depth), ("lanes", lanes)]);
        let caches = &params.stack_units()[0].caches;
        let Stages { mut engine, mut monitor, .. } = Stages::new(&params);
        let mut tick = |engine: &mut Engine, fetch: Option<u64>, clear: Clear| {
            let beats = Beats { fetch, ..Beats::default() };
            engine.step(&EngineInputs { beats, clear, full_sets_only: false }, &mut monitor);
            engine.clock();
        };
        (0..params.clear_rows()).for_each(|row| tick(&mut engine, None, Some(row)));
        let (mut history, mut reported) = (Vec::<u64>::new(), 0);
        for _ in 0..1500 {
            let line: u64 = 2 * rng.u64(..12);
            let since = history.iter().position(|&other| other == line);
            tick(&mut engine, Some(line), None);
            while engine.is_busy() {
                for (row, cache) in caches.iter().enumerate().filter(|&(row, _)| engine.evicts(row)) {
                    let younger = &history[..since.unwrap_or(history.len())];
                    let conflicts =
                        younger.iter().filter(|&other| (other ^ line).is_multiple_of(u64::from(cache.sets)));
                    assert!(conflicts.count() >= cache.ways as usize, "row {row} at a depth of {depth}");
                    reported += 1;
                }
                tick(&mut engine, None, None);
            }
            history.retain(|&other| other != line);
            history.insert(0, line);
        }
        assert_eq!(monitor.stack_overflows > 0, depth < 8);
        assert!(depth < 4 || reported > 500);
    }
}
