//! Every combination of the varied parameters.

use std::fmt;

use serde::{Serialize, Serializer};
use toml::Value;

use super::options::{Axis, ExploreOptions};
use crate::sim::{HwConfig, l2_port, share_cpi};
use crate::{Error, Result};

const MOST_VARIANTS: usize = 4096;
/// The parameters that the search sets.
pub const SEARCHED: [&str; 2] = ["clock_ratio", "tap_depth"];

/// The values of the varied parameters in one variant, in the order of the axes. It displays as `lanes=2 depth=auto`.
#[derive(Clone, Debug, PartialEq)]
pub struct Varied(pub(crate) Vec<(String, Value)>);

impl Varied {
    /// Each key, with its value as [`HwConfig::set`] takes it.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, String)> {
        self.0.iter().map(|(key, value)| (key.as_str(), plain(value)))
    }

    /// Without the parameters that the search sets.
    pub(crate) fn design(&self) -> Self {
        Self(self.0.iter().filter(|(key, _)| !SEARCHED.contains(&key.as_str())).cloned().collect())
    }
}

pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl fmt::Display for Varied {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let pairs: Vec<String> = self.pairs().map(|(key, value)| format!("{key}={value}")).collect();
        formatter.write_str(&if pairs.is_empty() { "the tuner as given".into() } else { pairs.join(" ") })
    }
}

impl Serialize for Varied {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// One variant that is yet to be run.
pub struct Point {
    pub varied: Varied,
    pub config: HwConfig,
    /// The same parameters in the form that results give.
    pub reported: HwConfig,
    /// The energy model's pace for it.
    pub base_cpi: f64,
}

pub struct Grid {
    pub keys: Vec<String>,
    /// The first key varies slowest. Never empty.
    pub points: Vec<Point>,
    pub warnings: Vec<String>,
}

impl Grid {
    /// Leaves out, with a warning, the combinations that cannot be built for the space.
    pub fn new(axes: &[Axis], options: &ExploreOptions) -> Result<Self> {
        check(axes, options)?;
        let keys = axes.iter().map(|axis| axis.key.clone()).collect();
        let mut grid = Self { keys, points: Vec::new(), warnings: Vec::new() };
        let mut first_refusal = None;
        for combination in combinations(axes) {
            let (point, warning) = point(&combination, options)?;
            grid.warnings.extend(warning.filter(|warning| !grid.warnings.contains(warning)));
            match options.params(&point.config) {
                Ok(_) if grid.points.iter().any(|known| known.config == point.config) => {}
                Ok(params) => {
                    grid.points.push(Point { reported: point.config.as_reported(&params), ..point })
                }
                Err(error) => {
                    grid.warnings.push(format!("left out {}: {error}", point.varied));
                    first_refusal.get_or_insert(error);
                }
            }
        }
        first_refusal.filter(|_| grid.points.is_empty()).map_or(Ok(grid), Err)
    }
}

fn check(axes: &[Axis], options: &ExploreOptions) -> Result<()> {
    let refuse = |message| Err(Error::Usage(message));
    for (index, Axis { key, values }) in axes.iter().enumerate() {
        if axes[..index].iter().any(|earlier| earlier.key == *key) {
            return refuse(format!(
                "the option `vary` names {key} twice; list its values in one, as {key}=V1,V2"
            ));
        }
        if options.is_fixed(key) {
            return refuse(format!("{key} is both fixed and varied; give it one value or several, not both"));
        }
        if values.is_empty() {
            return refuse(format!("{key} is varied over no values"));
        }
    }
    let variants = axes.iter().fold(1, |product: usize, axis| product.saturating_mul(axis.values.len()));
    if variants > MOST_VARIANTS {
        return refuse(format!(
            "the option `vary` gives {variants} variants, and the limit is {MOST_VARIANTS}"
        ));
    }
    Ok(())
}

fn combinations(axes: &[Axis]) -> Vec<Vec<(&str, &str)>> {
    axes.iter().fold(vec![Vec::new()], |earlier, axis| {
        let extended = earlier.iter().flat_map(|start| {
            axis.values.iter().map(move |value| [start, &[(axis.key.as_str(), value.as_str())][..]].concat())
        });
        extended.collect()
    })
}

/// Also gives the warning, if any, that `cpi` and `base_cpi` disagree.
fn point(combination: &[(&str, &str)], options: &ExploreOptions) -> Result<(Point, Option<String>)> {
    let mut config = options.hardware.clone();
    if let Some((_, name)) = combination.iter().find(|(key, _)| *key == Axis::PRESET_KEY) {
        config = HwConfig::load(name)?;
        options.hardware.suggested.iter().try_for_each(|(key, value)| config.suggest(key, value))?;
        options.hardware.changes.iter().try_for_each(|(key, value)| config.set(key, value))?;
    }
    let mut criteria = options.criteria.clone();
    for &(key, value) in combination.iter().filter(|(key, _)| *key != Axis::PRESET_KEY) {
        config.set(key, value)?;
        if key == "cpi" {
            criteria.model.set("base_cpi", value)?;
        }
    }
    config = config.for_space(&*l2_port::tuner_space(&options.space)?);
    let given_cpi = config.pace.cpi;
    let warning = share_cpi(&mut config, &mut criteria);
    if config.pace.cpi != given_cpi {
        // So that the flags of an answer have it.
        config.set("cpi", &config.cycles_per_instruction().to_string())?;
    }

    // The values as the hardware read them, so that `1k` and `1000` are one.
    let written = config.written();
    let as_read = |&(key, text): &(&str, &str)| {
        let value = written.iter().find(|(name, _)| *name == key).map(|(_, value)| value.clone());
        (key.to_owned(), value.unwrap_or_else(|| text.into()))
    };
    let varied = Varied(combination.iter().map(as_read).collect());
    Ok((
        Point { varied, reported: config.clone(), config, base_cpi: criteria.model.assumptions.base_cpi },
        warning,
    ))
}
