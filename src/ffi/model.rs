//! What the C functions do, in safe Rust.

use std::fs::File;
use std::io::BufWriter;

use super::CachetunerSignal;
use super::signals::{Directory, snapshot};
use crate::space::Shape;
use crate::text::quote;
use crate::wave::{Signals, Timescale, VcdWriter};
use crate::{Error, HwConfig, Inputs, Result, Space, Tuner};

/// A tuner. One thread at a time may use it.
pub struct CachetunerModel {
    tuner: Tuner,
    directory: Directory,
    /// Every signal, so that reading many in a cycle costs one walk. Empty when out of date.
    values: Vec<u32>,
    vcd: Option<(String, VcdWriter<BufWriter<File>>)>,
    pub(super) in_call: bool,
}

impl CachetunerModel {
    pub(super) fn new(space: Option<&str>, hw: Option<&str>, settings: Option<&str>) -> Result<Self> {
        let mut space = Space::load(space.unwrap_or("spce18"))?;
        let mut config = HwConfig::load(hw.unwrap_or("fast"))?;
        for setting in settings.unwrap_or("").split(',').filter(|setting| !setting.trim().is_empty()) {
            match setting.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
                Some(("unified", "true")) => match &mut space.shape {
                    Shape::Single(level) => level.unified = true,
                    Shape::Two(_) => return Err(Error::Usage("unified needs a single-level space".into())),
                },
                Some(("unified", "false")) => {}
                Some(("unified", other)) => {
                    return Err(Error::Usage(format!("unified must be true or false, not {}", quote(other))));
                }
                Some((key, value)) => config.set(key, value)?,
                None => return Err(Error::Usage(format!("expected KEY=VALUE, not {}", quote(setting)))),
            }
        }
        let tuner = config.build(&space)?;
        Ok(Self { directory: Directory::of(&tuner), tuner, values: Vec::new(), vcd: None, in_call: false })
    }

    pub(super) fn reset(&mut self) -> Result<()> {
        *self.tuner.inputs_mut() = Inputs { reset: true, ..Inputs::default() };
        let ticked = self.tick();
        self.tuner.inputs_mut().reset = false;
        ticked
    }

    /// The edge happens even if the waveform cannot be written; that ends the waveform.
    pub(super) fn tick(&mut self) -> Result<()> {
        let sampled = self.vcd.as_mut().map_or(Ok(()), |(path, writer)| {
            writer.sample(&self.tuner).map_err(|error| Error::io(path, error))
        });
        self.tuner.tick();
        self.values.clear();
        sampled.inspect_err(|_| self.vcd = None)
    }

    pub(super) fn cycle(&self) -> u64 {
        self.tuner.cycle()
    }

    pub(super) fn set(&mut self, name: &str, value: u64) -> Result<()> {
        let entry = self.directory.find(name)?;
        let (mut pins, high) = (*self.tuner.inputs(), value != 0);
        match entry.name.as_bytes() {
            b"rst_ni" => pins.reset = !high,
            b"fetch_valid_i" => pins.fetch_valid = high,
            b"fetch_addr_i" => pins.fetch_addr = value,
            b"fetch_split_i" => pins.fetch_split = high,
            b"data_valid_i" => pins.data_valid = high,
            b"data_addr_i" => pins.data_addr = value,
            b"data_write_i" => pins.data_write = high,
            b"data_split_i" => pins.data_split = high,
            b"psel_i" => pins.psel = high,
            b"penable_i" => pins.penable = high,
            b"pwrite_i" => pins.pwrite = high,
            b"paddr_i" => pins.paddr = value as u8,
            b"pwdata_i" => pins.pwdata = value as u32,
            _ => return Err(Error::Usage(format!("{name} is not an input"))),
        }
        if u128::from(value) >> entry.width != 0 {
            return Err(Error::Usage(format!("{value:#x} does not fit {name}, of width {}", entry.width)));
        }
        *self.tuner.inputs_mut() = pins;
        self.values.clear();
        Ok(())
    }

    pub(super) fn get(&mut self, name: &str) -> Result<u64> {
        // A scoreboard reads these in every cycle, and should not pay for a walk.
        let outputs = self.tuner.outputs();
        Ok(match name {
            "bus_ready_o" => outputs.bus_ready.into(),
            "observing_o" => outputs.observing.into(),
            "prdata_o" => outputs.prdata.into(),
            "pready_o" => outputs.pready.into(),
            "pslverr_o" => outputs.pslverr.into(),
            "irq_o" => outputs.irq.into(),
            "config_valid_o" => outputs.config_valid.into(),
            "config0_o" => outputs.config[0].into(),
            "config1_o" => outputs.config[1].into(),
            _ => match *self.words(name)? {
                [low] => low.into(),
                [low, high] => u64::from(high) << u32::BITS | u64::from(low),
                _ => {
                    return Err(Error::Usage(format!("{name} has over 64 bits; use cachetuner_get_words")));
                }
            },
        })
    }

    /// `into` must start as zeros.
    pub(super) fn get_words(&mut self, name: &str, first: usize, into: &mut [u32]) -> Result<()> {
        into.iter_mut().zip(self.words(name)?.iter().skip(first)).for_each(|(into, &word)| *into = word);
        Ok(())
    }

    fn words(&mut self, name: &str) -> Result<&[u32]> {
        let place = self.directory.find(name)?.words.clone();
        if self.values.is_empty() {
            self.values.resize(self.directory.words(), 0);
            snapshot(&self.tuner, u32::MAX, &mut self.values);
        }
        Ok(&self.values[place])
    }

    pub(super) fn snapshot(&self, roles: u32, into: &mut [u32]) -> Result<()> {
        match snapshot(&self.tuner, roles, into) {
            needed if needed == into.len() => Ok(()),
            needed => Err(Error::Usage(format!("these signals take {needed} words, not {}", into.len()))),
        }
    }

    pub(super) fn signal_count(&self) -> usize {
        self.directory.entries.len()
    }

    pub(super) fn signal(&self, index: usize) -> Result<CachetunerSignal> {
        let entry = self.directory.entries.get(index).ok_or_else(|| {
            Error::Usage(format!("there is no signal {index}; the model has {}", self.signal_count()))
        })?;
        let (name, rtl) = (entry.name.as_ptr(), entry.rtl.as_ptr());
        Ok(CachetunerSignal { name, rtl, width: entry.width, role: entry.role })
    }

    pub(super) fn open_vcd(&mut self, path: &str) -> Result<()> {
        self.close_vcd()?;
        let signals = Signals::all(&self.tuner);
        let writer = File::create(path)
            .and_then(|file| VcdWriter::new(BufWriter::new(file), &signals, Timescale::default(), ""));
        self.vcd = Some((path.to_owned(), writer.map_err(|error| Error::io(path, error))?));
        Ok(())
    }

    pub(super) fn close_vcd(&mut self) -> Result<()> {
        let Some((path, writer)) = self.vcd.take() else { return Ok(()) };
        writer.finish().map(drop).map_err(|error| Error::io(path, error))
    }
}
