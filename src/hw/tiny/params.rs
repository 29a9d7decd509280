//! How the time-shared unit is sized from a space. A shape is a size and a number of ways, whatever the line size.
//! Shapes whose ways have the same size index their sets by the same address bits, and share a frame layer.

use crate::hw::cells::Width;
use crate::hw::datapath::{DatapathSettings, Elaborated};
use crate::hw::ledger::{COST, LedgerParams, MISS};
use crate::hw::setting::settings;
use crate::hw::spce::StackSettings;
use crate::space::{Geometry, Side, SideSpace};
use crate::text::Size;

settings! {
    pub struct TinySettings {
        /// 1 gives a single-level tuner one SPCE unit, which the sides and line sizes take in turn. It then works only
        /// in autonomous mode, and uses only `address_bits`, `tag_hash_bits` and `stacks` of the other parameters.
        time_shared: u32 = 0, Whole(0..=1);
    }
}

/// The control's timer, which also counts the rows to clear, and a counter of a period.
pub const TIMER: Width = Width(12);
pub const COUNT: Width = Width(5);
pub const MAX_SHAPES: usize = 16;
pub const MAX_WAYS: usize = 16;
const MAX_GROUP_BITS: u32 = 8;
/// With fewer bits, different lines of one set are too often taken for each other.
const LEAST_HASH: u32 = 4;
/// An `auto` number of stacks is the most that takes no more than this share of the bits of the caches' data.
const STORAGE_SHARE: u64 = 32;
/// A switch needs an advantage of this share of the cost of filling the largest cache with its longest lines.
pub const THRESHOLD_SHARE: f64 = 0.375;
pub const THRESHOLD: Width = Width(7);

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub offset: u32,
    /// If there are more sets than stacks, this many set bits from `group_from` on pick the group that is watched.
    pub group: Width,
    pub group_from: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The low bits of a tag that pick one of a stack's sets. The lowest `split` of them pick it within a word.
    pub subset: Width,
    pub split: Width,
    /// Of a stack's words.
    pub first_word: usize,
}

impl Layer {
    fn words(&self) -> usize {
        1 << (self.subset.0 - self.split.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub layer: usize,
    pub ways: usize,
}

#[derive(Clone, Debug)]
pub struct SideTable {
    pub side: Side,
    /// The line and the shape of each configuration.
    pub configs: Vec<(usize, usize)>,
    /// For each shape, how often the side's largest size and its most ways are halved to reach it.
    pub risks: Vec<u8>,
}

impl SideTable {
    pub fn index(&self, line: usize, shape: usize) -> Option<u16> {
        self.configs.iter().position(|&config| config == (line, shape)).map(|index| index as u16)
    }

    #[inline]
    pub fn longest(&self) -> usize {
        self.configs[self.configs.len() - 1].0
    }

    /// After the longest comes the shortest.
    pub fn next_line(&self, line: usize) -> usize {
        self.configs.iter().map(|config| config.0).find(|&other| other > line).unwrap_or(self.configs[0].0)
    }
}

#[derive(Clone, Debug)]
pub struct TinyParams {
    pub sides: Vec<SideTable>,
    pub lines: Vec<Line>,
    pub layers: Vec<Layer>,
    pub shapes: Vec<Shape>,
    pub address: Width,
    /// The address bits that index the smallest way.
    pub way: Width,
    pub stack: Width,
    pub hash: Width,
    /// The tags in a word.
    pub entries: usize,
    /// An advantage is compared with the threshold from this bit up.
    pub gain_shift: u32,
    pub ledger: LedgerParams,
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut values: Vec<T> = values.collect();
    values.sort();
    values.dedup();
    values
}

fn way_bits(cache: &Geometry) -> u32 {
    cache.line.ilog2() + cache.sets.ilog2()
}

impl TinyParams {
    /// The sets and line sizes have been checked to be powers of two.
    pub fn elaborate(
        spaces: &[SideSpace],
        datapath: &DatapathSettings,
        stack: &StackSettings,
        ledger: LedgerParams,
    ) -> Elaborated<Self> {
        let caches = || spaces.iter().flat_map(|space| &space.caches);
        let offsets = distinct(caches().map(|cache| cache.line.ilog2()));
        let way_sizes = distinct(caches().map(way_bits));
        let place = |values: &[u32], value| values.partition_point(|&other| other < value);
        let shape_of =
            |cache: &Geometry| Shape { layer: place(&way_sizes, way_bits(cache)), ways: cache.ways as usize };
        let shapes = distinct(caches().map(shape_of));
        let entries = shapes.iter().map(|shape| shape.ways.next_power_of_two()).max().unwrap_or(1);
        let (way, longest) = (way_sizes[0], offsets[offsets.len() - 1]);
        let refuse =
            |cause: String| Err(format!("one time-shared unit cannot serve this space, because {cause}"));
        if spaces.iter().all(|space| space.caches.len() == 1) {
            return refuse("it has only one configuration, so there is nothing to tune".into());
        } else if entries > MAX_WAYS {
            return refuse(format!("a set must fit in one SRAM word, which holds at most {MAX_WAYS} ways"));
        } else if shapes.len() > MAX_SHAPES {
            let count = shapes.len();
            return refuse(format!(
                "it has {count} pairs of a size and ways, and the unit counts at most {MAX_SHAPES}"
            ));
        } else if way <= longest {
            let (way, line) = (Size(1 << way), Size(1 << longest));
            return refuse(format!(
                "its smallest way, of {way}, must hold at least two of its longest lines, of {line}"
            ));
        }

        let mut first_word = 0;
        let layer = |(number, bits): (usize, &u32)| {
            let ways = shapes
                .iter()
                .filter(|shape| shape.layer == number)
                .map(|shape| shape.ways)
                .max()
                .unwrap_or(1);
            let subset = Width(bits - way);
            let layer = Layer {
                subset,
                split: subset.min(Width::indexing(entries / ways.next_power_of_two())),
                first_word,
            };
            first_word += layer.words();
            layer
        };
        let table = |space: &SideSpace| {
            let most = |of: fn(&Geometry) -> u64| space.caches.iter().map(of).max().unwrap_or(1);
            let (size, ways) = (most(|cache| cache.size()), most(|cache| cache.ways.into()));
            let risk = |shape: &Shape| {
                let own_ways = shape.ways as u64;
                let halvings = [size / (own_ways << way_sizes[shape.layer]), ways / own_ways];
                halvings.iter().map(|ratio| ratio.max(&1).ilog2()).sum::<u32>().min(COUNT.mask() as u32) as u8
            };
            let config = |cache: &Geometry| {
                (
                    place(&offsets, cache.line.ilog2()),
                    shapes.partition_point(|&shape| shape < shape_of(cache)),
                )
            };
            SideTable {
                side: space.side,
                configs: space.caches.iter().map(config).collect(),
                risks: shapes.iter().map(risk).collect(),
            }
        };
        let largest = |space: &SideSpace| space.caches.iter().map(|cache| cache.size()).max().unwrap_or(0);
        let most_lines = spaces
            .iter()
            .map(|space| largest(space) / u64::from(space.caches[space.caches.len() - 1].line))
            .max();
        let threshold = THRESHOLD_SHARE * (most_lines.unwrap_or(1) * MISS.mask()) as f64;
        let hash = datapath.tag_hash_bits;
        if !(LEAST_HASH..=16).contains(&hash) {
            return Err(format!(
                "the time-shared unit needs tag_hash_bits from {LEAST_HASH} to 16, not {hash}"
            ));
        }
        let mut params = Self {
            sides: spaces.iter().map(table).collect(),
            lines: Vec::new(),
            layers: way_sizes.iter().enumerate().map(layer).collect(),
            address: Width(datapath.address_bits),
            way: Width(way),
            stack: Width::BIT,
            // Wider sets hold more lines that must be told apart.
            hash: Width(hash + entries.ilog2().saturating_sub(2)),
            entries,
            gain_shift: Width::holding(threshold as usize).0.saturating_sub(THRESHOLD.0).max(4),
            ledger,
            shapes,
        };

        let (most, words) = (way - offsets[0], params.words());
        let fits = |stack: &u32| words << stack <= 1 << TIMER.0;
        let budget = spaces.iter().map(largest).sum::<u64>() * 8 / STORAGE_SHARE;
        // Small caches keep all the sets of their longest lines, up to 16, even if that takes a larger share.
        let modest = |stack: &u32| {
            (words as u64 * u64::from(params.word().0)) << stack <= budget || *stack <= (way - longest).min(4)
        };
        let stack = match stack.stacks {
            Some(stacks) if (1..=most).contains(&stacks.ilog2()) => Some(stacks.ilog2()).filter(fits),
            Some(stacks) => {
                return Err(format!("stacks={stacks} is outside this space's range of 2 to {}", 1 << most));
            }
            None => (1..=most).filter(fits).take_while(modest).last(),
        };
        let Some(stack) = stack else {
            return refuse(format!(
                "its ways differ so much in size that the stacks would take over {} SRAM words",
                1 << TIMER.0
            ));
        };
        if most - stack > MAX_GROUP_BITS {
            return refuse(format!(
                "{} stacks would watch fewer than one set in {}",
                1 << stack,
                1 << MAX_GROUP_BITS
            ));
        }
        let line = |&offset: &u32| Line {
            offset,
            group: Width((way - offset).saturating_sub(stack)),
            group_from: (longest - offset).min(stack),
        };
        (params.stack, params.lines) = (Width(stack), offsets.iter().map(line).collect());
        Ok(params)
    }

    /// The size that was built for a setting, if this design uses it.
    pub fn built(&self, key: &str) -> Option<u32> {
        match key {
            "address_bits" => Some(self.address.0),
            "tag_hash_bits" => Some(self.hash.0),
            "stacks" => Some(1 << self.stack.0),
            "time_shared" | "autonomous" => Some(1),
            _ => None,
        }
    }

    /// The address bits above the smallest way that index the largest.
    #[inline]
    pub fn subset(&self) -> Width {
        self.layers[self.layers.len() - 1].subset
    }

    pub fn tag(&self) -> Width {
        Width(self.hash.0 + self.subset().0)
    }

    pub fn word(&self) -> Width {
        Width(self.entries as u32 * self.tag().0)
    }

    /// In an audit the second side's words begin here.
    pub fn audit_word(&self) -> usize {
        self.layers.iter().map(Layer::words).max().unwrap_or(1)
    }

    /// Of one stack.
    pub fn words(&self) -> usize {
        self.layers.iter().map(Layer::words).sum::<usize>().max(self.sides.len() * self.audit_word())
    }

    pub fn rows(&self) -> usize {
        self.words() << self.stack.0
    }

    /// The first of the layers that hold the most lines, which are the last to fill.
    pub fn roomiest_layer(&self) -> usize {
        let room = |&number: &usize| self.layers[number].words();
        (0..self.layers.len()).rev().max_by_key(room).unwrap_or(0)
    }

    /// The set bits that pick a group of the shortest lines.
    pub fn group(&self) -> Width {
        self.lines[0].group
    }

    pub fn advantage(&self) -> Width {
        Width(self.gain_shift + THRESHOLD.0 + 2)
    }

    /// Holds an advantage, with a period's misses and blocks and the margin for risk.
    pub fn sum(&self) -> Width {
        let terms = COUNT.mask()
            * ((MISS.mask() << self.group().0) + (THRESHOLD.mask() << (self.gain_shift - 4)))
            + 32 * COST.mask();
        Width(Width::holding(terms as usize + (1 << (self.advantage().0 - 1))).0 + 1)
    }

    #[inline]
    pub fn is_unified(&self) -> bool {
        self.sides[0].side == Side::Unified
    }

    /// The side that a port feeds: port 0 has the fetches, and port 1 the data references.
    #[inline]
    pub fn side_of(&self, port: usize) -> Option<usize> {
        self.sides.iter().position(|table| table.side != [Side::Data, Side::Instr][port])
    }

    /// As a part of a signal's name: `8k_4w`.
    pub fn shape_name(&self, shape: Shape) -> impl std::fmt::Display {
        let sets = 1 << (self.way.0 + self.layers[shape.layer].subset.0);
        crate::hw::layers::CacheName(Geometry { line: 1, sets, ways: shape.ways as u32 })
    }
}

/// The width of a register that picks one of `count` things, as the RTL has it.
pub fn picking(count: usize) -> Width {
    Width::indexing(count).max(Width::BIT)
}
