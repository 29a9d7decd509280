//! Hardware parameters by name: presets, TOML files and `--set`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use toml::{Spanned, Value};

use crate::hw::{Knobs, Params, Tuner, elaborate};
use crate::text::{parse_count, parse_toml, quote, read_text, suggest, unknown};
use crate::{Error, Result, Space};

const PRESETS: [&str; 2] = ["fast", "serial"];
/// `cpi` is kept in thousandths.
pub(super) const CPI_ONE: u32 = 1000;

/// The parameters of the tuner and of the processor in front of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HwConfig {
    /// The preset or file that this came from.
    pub(crate) name: String,
    pub(crate) knobs: Knobs,
    pub(crate) clock_ratio: u32,
    pub(crate) cpi: u32,
}

enum Field<'a> {
    Count(&'a mut u32),
    /// May be `auto`, to size it to the space.
    Sized(&'a mut Option<u32>),
    Thousandths(&'a mut u32),
}

impl HwConfig {
    /// The preset `fast` or `serial`, or else the parameters in that TOML file.
    pub fn load(name_or_file: &str) -> Result<Self> {
        if let Some(preset) = Self::preset(name_or_file) {
            return Ok(preset);
        }
        let path = Path::new(name_or_file);
        if !path.exists() {
            let hint = suggest(name_or_file, PRESETS)
                .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
            return Err(Error::input(
                name_or_file,
                format!("neither a file nor one of the presets fast and serial{hint}"),
            ));
        }
        Self::from_toml(name_or_file, &read_text(path)?)
    }

    /// The parameters in a TOML text that messages call `name`. Those left out come from its `preset`, or `fast`.
    pub fn from_toml(name: &str, text: &str) -> Result<Self> {
        let table: BTreeMap<String, Spanned<Value>> = parse_toml(name, text)?;
        let mut config = Self::fast();
        let (preset, settings): (Vec<_>, Vec<_>) = table.iter().partition(|(key, _)| *key == "preset");
        for (key, value) in preset.into_iter().chain(settings) {
            let written = value.get_ref().as_str().map_or_else(|| value.get_ref().to_string(), str::to_owned);
            let applied = if key == "preset" {
                Self::preset(&written)
                    .map(|preset| config = preset)
                    .ok_or_else(|| unknown("preset", &written, PRESETS))
            } else {
                config.assign(key, &written)
            };
            let line = 1 + text.bytes().take(value.span().start).filter(|&byte| byte == b'\n').count();
            applied.map_err(|cause| Error::input(format!("{name}:{line}"), cause))?;
        }
        Ok(Self { name: name.to_owned(), ..config })
    }

    /// Changes one parameter, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.assign(key, value).map_err(Error::Usage)
    }

    /// A tuner for the space, in its state after reset.
    pub fn build(&self, space: &Space) -> Result<Tuner> {
        self.params(space).map(Tuner::from_params)
    }

    /// Sizes the design without allocating it.
    pub(crate) fn params(&self, space: &Space) -> Result<Params> {
        elaborate(&space.shape, &self.knobs).map_err(|cause| Error::input(&space.name, cause))
    }

    pub(crate) fn cycles_per_instruction(&self) -> f64 {
        f64::from(self.cpi) / f64::from(CPI_ONE)
    }

    /// Every parameter with its value: a number or `auto`.
    pub(crate) fn values(&self) -> Vec<(&'static str, Value)> {
        let value = |field: Field| match field {
            Field::Count(&mut count) | Field::Sized(&mut Some(count)) => Value::Integer(count.into()),
            Field::Sized(None) => Value::from("auto"),
            Field::Thousandths(&mut count) => Value::Float(f64::from(count) / f64::from(CPI_ONE)),
        };
        self.clone().fields().into_iter().map(|(key, field, _)| (key, value(field))).collect()
    }

    /// A file that `load` reads back.
    pub(crate) fn to_toml(&self) -> String {
        self.values().iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    fn fast() -> Self {
        let knobs = Knobs {
            address_bits: 64,
            counter_bits: 40,
            stamp_bits: None,
            stacks: None,
            depth: None,
            lanes: None,
            l2_depth: None,
            l2_lanes: 8,
            queue_depth: None,
            sram_latency: 1,
            tap_depth: None,
            sample: 1,
            sample_period: 1 << 18,
        };
        Self { name: "fast".into(), knobs, clock_ratio: 1, cpi: CPI_ONE }
    }

    pub(crate) fn preset(name: &str) -> Option<Self> {
        let fast = Self::fast();
        match name.to_ascii_lowercase().as_str() {
            "fast" => Some(fast),
            "serial" => Some(Self {
                name: "serial".into(),
                knobs: Knobs { lanes: Some(1), l2_lanes: 1, ..fast.knobs },
                ..fast
            }),
            _ => None,
        }
    }

    fn fields(&mut self) -> [(&'static str, Field<'_>, RangeInclusive<u32>); 15] {
        let knobs = &mut self.knobs;
        [
            ("address_bits", Field::Count(&mut knobs.address_bits), 8..=64),
            ("counter_bits", Field::Count(&mut knobs.counter_bits), 2..=64),
            ("stamp_bits", Field::Sized(&mut knobs.stamp_bits), 1..=64),
            ("stacks", Field::Sized(&mut knobs.stacks), 1..=1 << 24),
            ("depth", Field::Sized(&mut knobs.depth), 1..=1 << 16),
            ("lanes", Field::Sized(&mut knobs.lanes), 1..=1 << 16),
            ("l2_depth", Field::Sized(&mut knobs.l2_depth), 1..=1 << 16),
            ("l2_lanes", Field::Count(&mut knobs.l2_lanes), 1..=64),
            ("queue_depth", Field::Sized(&mut knobs.queue_depth), 2..=1 << 12),
            ("sram_latency", Field::Count(&mut knobs.sram_latency), 1..=15),
            ("tap_depth", Field::Sized(&mut knobs.tap_depth), 1..=1 << 20),
            ("sample", Field::Count(&mut knobs.sample), 1..=64),
            ("sample_period", Field::Count(&mut knobs.sample_period), 0..=1 << 30),
            ("clock_ratio", Field::Count(&mut self.clock_ratio), 1..=1024),
            ("cpi", Field::Thousandths(&mut self.cpi), 1..=1000),
        ]
    }

    fn assign(&mut self, key: &str, text: &str) -> std::result::Result<(), String> {
        let (key, text) = (key.trim().to_ascii_lowercase().replace('-', "_"), text.trim());
        let keys = self.fields().map(|(key, ..)| key);
        let found = self.fields().into_iter().find(|(name, ..)| *name == key);
        let (key, field, range) = found.ok_or_else(|| unknown("parameter", &key, keys))?;
        let refuse = |kind: &str, or: &str| {
            format!("{key} must be {kind} from {} to {}{or}, not {}", range.start(), range.end(), quote(text))
        };
        let count = |or: &str| {
            let power = matches!(key, "stacks" | "sample");
            let count = parse_count(text).ok().and_then(|count| u32::try_from(count).ok());
            (count.filter(|count| range.contains(count) && (!power || count.is_power_of_two())))
                .ok_or_else(|| refuse(if power { "a power of two" } else { "a whole number" }, or))
        };
        match field {
            Field::Count(field) => *field = count("")?,
            Field::Sized(field) if text.eq_ignore_ascii_case("auto") => *field = None,
            Field::Sized(field) => *field = Some(count(", or auto")?),
            Field::Thousandths(field) => {
                let allowed = f64::from(*range.start())..=f64::from(*range.end());
                let number = text.parse().ok().filter(|number| allowed.contains(number));
                *field = (number.ok_or_else(|| refuse("a number", ""))? * f64::from(CPI_ONE)).round() as u32;
            }
        }
        Ok(())
    }
}
