//! Axes with round, readable ticks. Plotters' own know nothing of bytes and cannot take an empty or zero range.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::text::Size;

const MOST_INTERVALS: usize = 7;
/// Ratios of the highest value to the least positive one up to which a logarithmic axis would only mislead.
const NARROW: f64 = 2.0;
const NARROW_WITH_ZERO: f64 = 20.0;
/// Magnitudes outside this range count as zero or are left out, so that no arithmetic on ticks overflows.
const DRAWABLE: Range<f64> = 1e-100..1e100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Number,
    Bytes,
    /// A fraction of one, shown as a percentage.
    Share,
    /// In nanojoules.
    Energy,
}

impl Unit {
    /// The value in three or four significant digits: `12.5k`, `1.5 KiB`, `0.01%`.
    pub fn label(self, value: f64) -> String {
        let prefixed = |base: f64, suffixes: [&str; 5]| {
            let power =
                (1..suffixes.len()).take_while(|&power| value.abs() >= base.powi(power as i32)).count();
            format!("{}{}", significant(value / base.powi(power as i32)), suffixes[power])
        };
        match self {
            Self::Number if value.abs() < 1e4 => significant(value),
            Self::Number => prefixed(1000.0, ["", "k", "M", "G", "T"]),
            Self::Bytes => Size::rounded(value),
            Self::Energy if value == 0.0 => "0".into(),
            Self::Energy => prefixed(1000.0, [" nJ", " uJ", " mJ", " J", " kJ"]),
            Self::Share => format!("{}%", significant(100.0 * value)),
        }
    }
}

fn significant(value: f64) -> String {
    let digits = if value.abs() >= 1000.0 { 3 } else { 2 };
    let rounded: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) title: String,
    pub(super) unit: Unit,
    logarithmic: bool,
}

impl Axis {
    /// Always takes in zero.
    pub fn linear(title: impl Into<String>, unit: Unit) -> Self {
        Self { title: title.into(), unit, logarithmic: false }
    }

    /// Zeros get a tick of their own below the others. With negative values, or over a narrow range, the axis is linear.
    pub fn log(title: impl Into<String>, unit: Unit) -> Self {
        Self { title: title.into(), unit, logarithmic: true }
    }

    /// The scale that holds these values, all of them [`drawable`].
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        let mut lowest = f64::INFINITY;
        let mut least_positive = f64::INFINITY;
        let mut highest = 0.0_f64;
        for value in values.map(|value| if value.abs() < DRAWABLE.start { 0.0 } else { value }) {
            lowest = lowest.min(value);
            highest = highest.max(value);
            if value > 0.0 {
                least_positive = least_positive.min(value);
            }
        }
        let span = highest / least_positive;
        let logarithmic =
            self.logarithmic && highest > 0.0 && (lowest > 0.0 || (lowest == 0.0 && span > NARROW_WITH_ZERO));
        if !logarithmic {
            let ticks = linear_ticks(lowest.min(0.0), highest, self.unit);
            return Scale { ticks, unit: self.unit, logarithmic, zero: None, stride: 1 };
        }
        if span > 1.0 && span < NARROW && self.unit != Unit::Bytes {
            // Ticks any closer would get equal labels.
            let ticks = linear_ticks(lowest, highest.max(1.06 * lowest), self.unit);
            return Scale { ticks, unit: self.unit, logarithmic: false, zero: None, stride: 1 };
        }
        let mut ticks = log_ticks(least_positive, highest, self.unit);
        let zero = (lowest == 0.0).then(|| ticks[0] * (ticks[0] / ticks[1]));
        ticks.splice(..0, zero);
        Scale { ticks, unit: self.unit, logarithmic, zero, stride: 1 }
    }
}

pub(super) fn drawable(value: f64) -> bool {
    value.abs() < DRAWABLE.end
}

fn linear_ticks(low: f64, high: f64, unit: Unit) -> Vec<f64> {
    if low == high {
        return vec![0.0, 1.0];
    }
    let least_step = (high - low) / (MOST_INTERVALS - 1) as f64;
    let step = if unit == Unit::Bytes {
        least_step.log2().ceil().exp2().max(1.0)
    } else {
        let decade = 10_f64.powi(least_step.log10().floor() as i32);
        decade * [1.0, 2.0, 5.0].into_iter().find(|factor| decade * factor >= least_step).unwrap_or(10.0)
    };
    ((low / step).floor() as i32..=(high / step).ceil() as i32).map(|n| f64::from(n) * step).collect()
}

/// The finest series of round values that spans the range in few enough ticks.
fn log_ticks(low: f64, high: f64, unit: Unit) -> Vec<f64> {
    let (base, fine): (f64, &[&[f64]]) = match unit {
        Unit::Bytes => (2.0, &[]),
        _ => (10.0, &[&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], &[1.0, 2.0, 5.0], &[1.0, 3.0]]),
    };
    let ladder = |stride: i32, factors: &[f64]| {
        let rung = |value: f64| (value.log(base) / f64::from(stride)).floor() as i32;
        let powers = (rung(low) - 1..=rung(high) + 2).map(|n| base.powi(n * stride));
        let all: Vec<f64> =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * power)).collect();
        // A value that misses a tick by a rounding error is on it.
        let first = all.partition_point(|&tick| tick <= low * (1.0 + 1e-9)) - 1;
        let last = all.partition_point(|&tick| tick < high * (1.0 - 1e-9));
        if first < last { all[first..=last].to_vec() } else { all[first - 1..=first + 1].to_vec() }
    };
    let coarse = (1..).map(|stride| ladder(stride, &[1.0]));
    let mut ladders = fine.iter().map(|factors| ladder(1, factors)).chain(coarse);
    ladders.find(|ticks| ticks.len() <= MOST_INTERVALS + 2).expect("a long enough stride needs three ticks")
}

/// An axis fitted to its data. It runs from its first tick to its last, and has at least two.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub ticks: Vec<f64>,
    unit: Unit,
    logarithmic: bool,
    /// The tick that stands for zero on a logarithmic axis.
    zero: Option<f64>,
    /// One tick in this many is drawn.
    stride: usize,
}

impl Scale {
    /// Leaves out ticks until their labels fit side by side in this width.
    pub fn fitted_to(&self, width: u32, letter_width: u32) -> Self {
        let letters = self.ticks.iter().map(|tick| self.format_ext(tick).chars().count()).max().unwrap_or(0);
        let needed = (letters as u32 + 1) * letter_width * (self.ticks.len() as u32 - 1);
        Self { stride: needed.div_ceil(width.max(1)).max(1) as usize, ..self.clone() }
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let Range { start, end } = self.range();
        let value = value.clamp(start, end);
        let share =
            if self.logarithmic { (value / start).log(end / start) } else { (value - start) / (end - start) };
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks.iter().copied().step_by(self.stride).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        self.ticks[0]..self.ticks[self.ticks.len() - 1]
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.unit.label(if self.zero == Some(*value) { 0.0 } else { *value })
    }
}
