//! Sizes the hardware for a design space, or says why it cannot cover it. Nothing large is allocated here.

use super::cells::Width;
use super::layers::{depth_bound, layers};
use super::params::{EngineParams, Params, Sampling};
use super::spce::{MAX_LAYERS, StackParams};
use super::uspacs::{L2Params, LineParams, MAX_L1_CACHES, MAX_L2_LANES};
use crate::space::{Geometry, LineGroup, Policy, Shape, Side};

const MAX_CACHES_A_LINE: usize = 64;
const MAX_WAYS: u32 = 1024;
const MAX_L2_WAYS: u32 = 64;
const MAX_DEPTH: usize = 1 << 16;
/// Random streams have needed about six more entries in a small bucket than one pair's L2s hold.
const LEAST_L2_MARGIN: usize = 12;
const MAX_CONFIGS: usize = 1 << 16;
/// What the model may allocate for SRAM contents.
const MAX_MODEL_BYTES: usize = 2 << 30;

/// The hardware parameters as the user gives them. `None` sizes that one to the space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knobs {
    pub address_bits: u32,
    pub counter_bits: u32,
    pub stamp_bits: Option<u32>,
    pub stacks: Option<u32>,
    pub depth: Option<u32>,
    pub lanes: Option<u32>,
    pub l2_depth: Option<u32>,
    pub l2_lanes: u32,
    pub queue_depth: Option<u32>,
    pub sram_latency: u32,
    pub tap_depth: Option<u32>,
    pub sample: u32,
    pub sample_period: u32,
}

type Checked<T> = Result<T, String>;

struct Elaborator<'a> {
    knobs: &'a Knobs,
    sample: Width,
    /// Offset bits of the smallest and of the largest line.
    offsets: (u32, u32),
}

pub fn elaborate(shape: &Shape, knobs: &Knobs) -> Checked<Params> {
    let caches: Vec<Geometry> = match shape {
        Shape::Single(level) if level.policy == Policy::Fifo => {
            return Err(
                "the tuner tracks LRU caches only; a FIFO space is covered only by `cachetuner sweep`".into(),
            );
        }
        Shape::Single(level) => level.caches.clone(),
        Shape::Two(levels) => {
            levels.groups.iter().flat_map(|g| [&g.l1i[..], &g.l1d, &g.l2].concat()).collect()
        }
    };
    let offsets = caches.iter().map(|cache| cache.line.ilog2());
    let elaborator = Elaborator {
        knobs,
        sample: Width(knobs.sample.ilog2()),
        offsets: (offsets.clone().min().unwrap_or(0), offsets.max().unwrap_or(0)),
    };
    caches.iter().try_for_each(|&cache| elaborator.check_cache(cache))?;

    let engine = match shape {
        Shape::Single(level) => {
            let units =
                level.sides().iter().flat_map(|&side| level.by_line().map(move |caches| (side, caches)));
            EngineParams::Spce(
                units.map(|(side, caches)| elaborator.stacks(side, caches, false)).collect::<Checked<_>>()?,
            )
        }
        Shape::Two(levels) => EngineParams::Uspacs(
            levels.groups.iter().map(|group| elaborator.line(group)).collect::<Checked<_>>()?,
        ),
    };
    let sampling = Sampling { bits: elaborator.sample, period: knobs.sample_period };
    let mut params = Params {
        address: Width(knobs.address_bits),
        counter: Width(knobs.counter_bits),
        offset: elaborator.offsets.0,
        tap_depth: 0,
        sampling: (knobs.sample > 1).then_some(sampling),
        engine,
    };
    // An engine that never refuses a beat needs only the two words that let the tap push while it pops.
    let line_rate = !params.single_issue() && params.stack_units().iter().all(|unit| unit.rows == 1);
    params.tap_depth = knobs.tap_depth.unwrap_or(if line_rate { 2 } else { 16 }) as usize;
    check_size(&params, knobs)?;
    Ok(params)
}

fn describe(cache: Geometry) -> String {
    let [sets, ways] = [(cache.sets, "set"), (cache.ways, "way")]
        .map(|(count, noun)| crate::text::counted(count.into(), noun));
    format!("the cache of {sets}, {ways} and {} B lines", cache.line)
}

/// Whole rows, so the depth is rounded up to a multiple of the lanes.
fn lanes_and_rows(depth: usize, lanes: usize) -> (usize, usize) {
    (lanes.min(depth), depth.div_ceil(lanes.min(depth)))
}

fn check_size(params: &Params, knobs: &Knobs) -> Checked<()> {
    if params.configs() > MAX_CONFIGS {
        return Err(format!(
            "{} configurations, and the tuner takes at most {MAX_CONFIGS}",
            params.configs()
        ));
    }
    let units = params.stack_units();
    let most_stacks = units.iter().map(|unit| 1 << unit.stack.0).max().unwrap_or(1);
    if let Some(stacks) = knobs.stacks.filter(|&stacks| stacks > most_stacks) {
        return Err(format!(
            "stacks={stacks} would split a cache set over several stacks; this space allows at most {most_stacks}"
        ));
    }
    let l2_words = |l2: &L2Params| {
        let labels: usize = l2.layers.iter().map(|layer| l2.sets(layer) * layer.ways * l2.pair_words()).sum();
        l2.sram_depth() * l2.lanes * l2.entry_words() + labels
    };
    let stack_words: usize = units.iter().map(|unit| unit.sram_depth() * unit.lanes).sum();
    let bytes = (stack_words + params.lines().iter().map(|line| l2_words(&line.l2)).sum::<usize>())
        * size_of::<u128>();
    if bytes > MAX_MODEL_BYTES {
        return Err(format!(
            "modelling this tuner's SRAMs would take {} MiB, and the limit is {} MiB; use a smaller space or depth",
            bytes >> 20,
            MAX_MODEL_BYTES >> 20
        ));
    }
    Ok(())
}

impl Elaborator<'_> {
    fn check_cache(&self, cache: Geometry) -> Checked<()> {
        let name = describe(cache);
        if !cache.line.is_power_of_two() || !cache.sets.is_power_of_two() {
            return Err(format!(
                "{name} is not indexed by address bits: the tuner needs powers of two for sets and line size \
                 (`cachetuner sweep --engine direct` takes any geometry)"
            ));
        }
        if cache.ways > MAX_WAYS {
            return Err(format!("{name} has more than the {MAX_WAYS} ways that the tuner tracks"));
        }
        let index_end = cache.line.ilog2() + cache.sets.ilog2();
        if self.knobs.address_bits <= index_end {
            return Err(format!(
                "address_bits={} leaves {name} no tag; it needs {}",
                self.knobs.address_bits,
                index_end + 1
            ));
        }
        if self.sample.0 > 0 && index_end < self.offsets.1 + self.sample.0 {
            return Err(format!(
                "sample={} picks sets by address bits {} to {}, which do not all index {name}",
                self.knobs.sample,
                self.offsets.1,
                self.offsets.1 + self.sample.0 - 1
            ));
        }
        Ok(())
    }

    /// The index bits that the engine sees of the cache with the fewest sets.
    fn index_bits(&self, caches: &[Geometry]) -> u32 {
        caches[0].sets.ilog2() - self.sample.0
    }

    fn line_width(&self, caches: &[Geometry]) -> Width {
        Width(self.knobs.address_bits - caches[0].line.ilog2())
    }

    fn stacks(&self, side: Side, caches: &[Geometry], victims: bool) -> Checked<StackParams> {
        let (line, most) = (caches[0].line, if victims { MAX_L1_CACHES } else { MAX_CACHES_A_LINE });
        let stack = self.index_bits(caches).min(self.knobs.stacks.map_or(u32::MAX, u32::ilog2));
        let layers = layers(caches, stack + self.sample.0);
        if caches.len() > most || layers.len() > MAX_LAYERS {
            return Err(format!(
                "{} caches with {} set counts have {line} B lines, and one stack serves at most {most} and {MAX_LAYERS}",
                caches.len(),
                layers.len()
            ));
        }
        let bound = depth_bound(&layers);
        if bound > MAX_DEPTH {
            return Err(format!(
                "a stack of {line} B lines would track {bound} lines, and the limit is {MAX_DEPTH}; \
                 use more stacks or a narrower range of set counts"
            ));
        }
        let depth = self.knobs.depth.map_or(bound, |depth| depth as usize);
        let (lanes, rows) = lanes_and_rows(depth, self.knobs.lanes.map_or(depth, |lanes| lanes as usize));
        Ok(StackParams {
            side,
            caches: caches.to_vec(),
            layers,
            shift: line.ilog2() - self.offsets.0,
            line: self.line_width(caches),
            stack: Width(stack),
            lanes,
            rows,
            sram_latency: self.knobs.sram_latency as usize,
            counter: Width(self.knobs.counter_bits),
            // A second level must hear of every line that leaves, so there the old group is evicted as usual.
            group: if victims { Width(0) } else { self.sample },
            victims,
        })
    }

    fn line(&self, group: &LineGroup) -> Checked<LineParams> {
        let (instr, data) =
            (self.stacks(Side::Instr, &group.l1i, true)?, self.stacks(Side::Data, &group.l1d, true)?);
        if let Some(&cache) = group.l2.iter().find(|cache| cache.ways > MAX_L2_WAYS) {
            return Err(format!(
                "{} has more than the {MAX_L2_WAYS} ways that the tuner tracks in L2",
                describe(cache)
            ));
        }
        let bucket = Width(self.index_bits(&group.l2));
        let l2_layers = layers(&group.l2, bucket.0 + self.sample.0);
        // What one pair's L2s hold of a bucket, a margin because pairs differ, and the L1s' share.
        let in_l1 = |unit: &StackParams| {
            depth_bound(&layers(&unit.caches, 0))
                .div_ceil(1 << (bucket.0 + self.sample.0))
                .max(unit.layers[0].ways)
        };
        let one_pair = depth_bound(&l2_layers);
        let estimate = one_pair + (one_pair / 2).max(LEAST_L2_MARGIN) + in_l1(&instr) + in_l1(&data);
        let depth = self.knobs.l2_depth.map_or(estimate, |depth| depth as usize);
        if depth > MAX_DEPTH {
            return Err(format!("an L2 bucket would need {depth} entries, and the limit is {MAX_DEPTH}"));
        }
        let (lanes, rows) = lanes_and_rows(depth, MAX_L2_LANES.min(self.knobs.l2_lanes as usize));
        let widest = l2_layers.iter().map(|layer| layer.ways).max().unwrap_or(1);
        let l2 = L2Params {
            caches: group.l2.clone(),
            layers: l2_layers,
            l1_caches: [group.l1i.len(), group.l1d.len()],
            line: instr.line,
            bucket,
            estimated_depth: estimate,
            lanes,
            rows,
            stamp: Width::holding(widest).min(Width(self.knobs.stamp_bits.unwrap_or(u32::MAX))),
            sram_latency: instr.sram_latency,
            counter: instr.counter,
        };
        let mut line = LineParams { instr, data, queue_depth: 0, l2 };
        let reserve = line.queue_reserve();
        line.queue_depth = self.knobs.queue_depth.map_or(4 * reserve, |depth| depth as usize);
        if line.queue_depth <= reserve {
            return Err(format!(
                "queue_depth={} cannot take the {reserve} beats that the L1 pipeline holds and one more; use at least {}",
                line.queue_depth,
                reserve + 1
            ));
        }
        Ok(line)
    }
}
