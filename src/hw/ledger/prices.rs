//! The ledger's prices and sizes. A price is in units that software chooses, and a step is a power of two of them.

use arbitrary_int::u11;

use crate::hw::cells::Width;
use crate::hw::uspacs::Catalogue;

/// A block is 4,096 fetches, data references, or pauses: cycles without a fetch.
pub const BLOCK: Width = Width(12);
/// With two levels, a block is also 32 misses of one L1.
pub const L1_BLOCK: Width = Width(5);
pub const MISS: Width = Width(u8::BITS);
pub const COST: Width = Width(u11::BITS as u32);
/// A grain is a quarter of the allowance, in steps.
pub const GRAIN: Width = Width(9);
/// The balance in steps, with its sign.
pub const STEPS: Width = Width(15);

/// One configuration. After the last, each side has a row whose `fetches` is what leaving home costs, and whose `data`
/// is what any other move away from home costs, both in steps. The `miss` of the first is what a block of pauses costs.
///
/// With two levels there is one side, and a hierarchy's price is the sum of its three caches'. Each cache has two rows:
/// in the second, `fetches` and `data` are for a block of L1I and of L1D misses. Then home has a row of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Price {
    pub excluded: bool,
    /// It leaks more than home, or one of its blocks costs more.
    pub dearer: bool,
    /// Also the price of a line that turns dirty.
    pub miss: u8,
    /// A block of data references.
    pub data: u11,
    /// A block of fetches, with the leakage meanwhile.
    pub fetches: u11,
}

impl Price {
    pub fn unpack(word: u32) -> Self {
        Self {
            excluded: word >> 31 == 1,
            dearer: word >> 30 & 1 == 1,
            miss: (word >> 22) as u8,
            data: u11::extract_u32(word, 11),
            fetches: u11::extract_u32(word, 0),
        }
    }

    pub fn pack(self) -> u32 {
        let flags = u32::from(self.excluded) << 31 | u32::from(self.dearer) << 30;
        flags | u32::from(self.miss) << 22 | u32::from(self.data) << 11 | u32::from(self.fetches)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Field {
    #[default]
    Miss,
    Fetches,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LedgerParams {
    pub sides: usize,
    /// The configurations of each side.
    pub configs: [usize; 2],
    pub step: Width,
    /// With two levels.
    pub catalogue: Option<Catalogue>,
}

impl LedgerParams {
    /// Takes each side's number of configurations, and the most lines that one of them has. A step is large enough
    /// for an allowance that pays twice for reading and writing all those lines at the highest price.
    pub fn new(sides: &[(usize, u64)]) -> Self {
        let grain = sides.iter().map(|(_, lines)| lines * MISS.mask()).sum::<u64>();
        Self {
            sides: sides.len(),
            configs: [0, 1].map(|side| sides.get(side).map_or(0, |&(configs, _)| configs)),
            // Smaller steps would leave too little room above the ceiling.
            step: Width::indexing(grain.div_ceil(GRAIN.mask()).max(1) as usize).max(Width(8)),
            catalogue: None,
        }
    }

    /// The rows before those of the moves.
    pub fn all_configs(&self) -> usize {
        self.catalogue
            .map_or(self.configs[0] + self.configs[1], |catalogue| 2 * catalogue.caches().count() + 1)
    }

    pub fn rows(&self) -> usize {
        self.all_configs() + self.sides
    }

    pub fn index(&self) -> Width {
        Width::indexing(self.configs[0].max(self.configs[1])).max(Width::BIT)
    }
}
