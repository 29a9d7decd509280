//! The register interface, as a driver would use it.

use super::config;
use crate::hw::regmap::{self, Column, Counter, Event};
use crate::hw::{Inputs, State};
use crate::sim::bench::Bench;
use crate::space::Space;

fn bench() -> Bench<'static> {
    Bench::new(config("fast", &[]).build(&Space::load("spce18").unwrap()).unwrap(), None)
}

fn start(bench: &mut Bench) {
    bench.write(regmap::CONTROL, regmap::CONTROL_START).unwrap();
    bench.wait_until(|tuner| tuner.outputs().observing).unwrap();
}

fn fetch_lines(bench: &mut Bench, lines: u64) {
    for line in 0..lines {
        *bench.tuner.inputs_mut() = Inputs { fetch_valid: true, fetch_addr: 64 * line, ..Inputs::default() };
        bench.edge().unwrap();
    }
    *bench.tuner.inputs_mut() = Inputs::default();
}

#[test]
fn registers_keep_their_widths() {
    let mut bench = bench();
    assert_eq!([regmap::ID, regmap::CONFIGS].map(|address| bench.read(address).unwrap()), [0x4354_0001, 18]);
    for (address, bits) in [
        (regmap::MODE, 5),
        (regmap::WINDOW, 32),
        (regmap::MISS_LIMIT, 20),
        (regmap::COEF_INDEX, 20),
        (regmap::COUNTER_INDEX, 20),
    ] {
        bench.write(address, u32::MAX).unwrap();
        assert_eq!(bench.read(address).unwrap(), u32::MAX >> (32 - bits));
    }
}

#[test]
fn bad_accesses_are_errors() {
    let mut bench = bench();
    assert_eq!(bench.transfer(0x3c, None).unwrap(), None);
    assert_eq!(bench.transfer(regmap::MODE + 1, Some(0)).unwrap(), None);
    assert_eq!(bench.transfer(regmap::STATUS, Some(0)).unwrap(), None);
    bench.write(regmap::COEF_INDEX, 18 * 8 - 1).unwrap();
    bench.write(regmap::COEF_DATA, 0).unwrap();
    assert_eq!(bench.transfer(regmap::COEF_DATA, Some(0)).unwrap(), None, "past the last word");

    bench.write(regmap::COEF_INDEX, 0).unwrap();
    start(&mut bench);
    bench.write(regmap::CONTROL, regmap::CONTROL_STOP).unwrap();
    bench.wait_until(|tuner| tuner.state() == State::Select).unwrap();
    assert_eq!(bench.transfer(regmap::COEF_DATA, Some(0)).unwrap(), None);
    assert_eq!(bench.transfer(regmap::COUNTER_LO, None).unwrap(), None);
    assert_eq!(bench.read(regmap::STATUS).unwrap(), State::Select as u32);
}

#[test]
fn a_window_ends_the_observation_and_raises_the_interrupt() {
    let mut bench = bench();
    bench.write(regmap::WINDOW, 7).unwrap();
    start(&mut bench);
    fetch_lines(&mut bench, 20);
    assert_eq!(bench.tuner.outputs().config_valid, 0);
    bench.wait_until(|tuner| tuner.state() == State::Done).unwrap();
    assert_eq!(bench.tuner.outputs().config_valid, 0b01);
    assert_eq!(bench.read_counters(Counter::Event(Event::Fetches as usize)).unwrap(), [7, 0, 0, 7 + 5]);
    assert_eq!(bench.read_counters(Counter::Result { row: 17, column: Column::Misses }).unwrap(), [7, 0]);

    assert_eq!((bench.read(regmap::IRQ).unwrap(), bench.tuner.outputs().irq), (1, false));
    bench.write(regmap::MODE, regmap::MODE_IRQ).unwrap();
    assert!(bench.tuner.outputs().irq);
    bench.write(regmap::IRQ, 1).unwrap();
    assert!(!bench.tuner.outputs().irq);
}

#[test]
fn beats_are_ignored_until_the_tuner_observes() {
    let mut bench = bench();
    fetch_lines(&mut bench, 5);
    bench.write(regmap::CONTROL, regmap::CONTROL_START).unwrap();
    fetch_lines(&mut bench, 128 + 3);
    assert_eq!(bench.read_counters(Counter::Event(Event::Fetches as usize)).unwrap(), [3]);
}
