//! What no driver would do: any register at any time, beats that crowd into a few sets, and sudden resets.

use fastrand::Rng;

use crate::hw::regmap::{self, Column, Counter, Event};
use crate::sim::Watcher;
use crate::{Inputs, Result, Tuner};

/// Cycles between changes of the bus's load and locality.
const MOOD_CYCLES: u64 = 512;

/// Resets `tuner`, fills its coefficient memory, and then drives it at random in each of `cycles`.
pub fn random_traffic(
    mut tuner: Tuner,
    mut cycles: impl Iterator<Item = u64>,
    seed: u64,
    watcher: &mut dyn Watcher,
) -> Result<()> {
    let params = tuner.params();
    let mut traffic = Traffic {
        rng: Rng::with_seed(seed),
        offset: params.offset,
        rows: params.configs() * params.sides(),
        coefficients: params.coefficients() as u32,
        load: 0,
        tags: 1,
        recent: [0; 8],
    };
    let mut edge = |inputs: Inputs| -> Result<bool> {
        *tuner.inputs_mut() = inputs;
        watcher.cycle(&tuner)?;
        let outputs = tuner.outputs();
        tuner.tick();
        Ok(outputs.pready)
    };
    let reset = Inputs { reset: true, ..Inputs::default() };
    edge(reset)?;
    for _ in 0..traffic.coefficients {
        let setup = write(regmap::COEF_DATA, traffic.coefficient());
        edge(setup)?;
        edge(Inputs { penable: true, ..setup })?;
    }

    let mut apb = Inputs::default();
    cycles.try_for_each(|cycle| {
        if cycle % MOOD_CYCLES == 0 {
            traffic.change_mood();
        }
        if traffic.one_in(8000) {
            apb = Inputs::default();
            return edge(reset).map(drop);
        }
        let ready = edge(traffic.beats(apb))?;
        apb = match apb {
            Inputs { psel: true, penable, .. } if !(penable && ready) => Inputs { penable: true, ..apb },
            _ => traffic.transfer(),
        };
        Ok(())
    })
}

fn write(paddr: u8, pwdata: u32) -> Inputs {
    Inputs { psel: true, pwrite: true, paddr, pwdata, ..Inputs::default() }
}

struct Traffic {
    rng: Rng,
    offset: u32,
    rows: usize,
    coefficients: u32,
    /// Beats on each side in 16 cycles.
    load: u8,
    /// How many lines compete for a set.
    tags: u64,
    recent: [u64; 8],
}

impl Traffic {
    fn one_in(&mut self, chances: u32) -> bool {
        self.rng.u32(..chances) == 0
    }

    fn change_mood(&mut self) {
        (self.load, self.tags) = (1 << self.rng.u8(..=4), 2 << self.rng.u8(..6));
    }

    fn address(&mut self) -> u64 {
        let slot = self.rng.usize(..self.recent.len());
        if self.one_in(500) {
            self.recent[slot] = self.rng.u64(..);
        } else if !self.one_in(4) {
            let tag = self.rng.u64(..self.tags) << self.rng.u32(4..12);
            self.recent[slot] = (tag | self.rng.u64(..4) << self.rng.u32(..3)) << self.offset;
        }
        self.recent[slot] | self.rng.u64(..1 << self.offset)
    }

    /// Pins that carry no beat still change, and must be ignored.
    fn beats(&mut self, apb: Inputs) -> Inputs {
        Inputs {
            fetch_valid: self.rng.u8(..16) < self.load,
            fetch_addr: self.address(),
            fetch_split: self.one_in(8),
            data_valid: self.rng.u8(..16) < self.load,
            data_addr: self.address(),
            data_write: self.rng.bool(),
            data_split: self.one_in(8),
            ..apb
        }
    }

    /// Bit 20 excludes a configuration, so it is seldom set.
    fn coefficient(&mut self) -> u32 {
        self.rng.u32(..) & !(u32::from(!self.one_in(32)) << 20)
    }

    /// The setup cycle of a transfer, or an idle cycle.
    fn transfer(&mut self) -> Inputs {
        let (noise, register) = (self.rng.u32(..), 4 * self.rng.u8(..16));
        let read = |paddr| Inputs { pwrite: false, ..write(paddr, noise) };
        match self.rng.u8(..64) {
            0..4 => write(regmap::CONTROL, regmap::CONTROL_START),
            4 if self.one_in(8) => write(regmap::CONTROL, noise),
            5 if self.one_in(4) => write(regmap::MODE, noise),
            6 => write(regmap::IRQ, noise),
            7 => write(regmap::WINDOW, [0, noise % 4, noise % 2000, noise][self.rng.usize(..4)]),
            8 => write(regmap::MISS_LIMIT, noise),
            9 => write(regmap::COEF_INDEX, self.rng.u32(..self.coefficients + self.coefficients / 8)),
            10 => write(regmap::COEF_DATA, self.coefficient()),
            11 => write(regmap::COUNTER_INDEX, self.rng.u32(..Event::NAMES.len() as u32 + 2)),
            12..14 => {
                let row = Counter::Result { row: self.rng.usize(..self.rows + 2), column: Column::Misses };
                write(regmap::COUNTER_INDEX, row.index() + noise % 4)
            }
            14 if register != regmap::CONTROL => write(register, noise),
            15 => Inputs { pwrite: self.rng.bool(), ..write(self.rng.u8(..) | 1, noise) },
            16..22 => read(register),
            22..26 => read(regmap::COUNTER_LO),
            26..30 => read(regmap::COUNTER_HI),
            _ => Inputs { psel: false, penable: self.rng.bool(), pwrite: self.rng.bool(), ..read(register) },
        }
    }
}
