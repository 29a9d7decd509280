//! The programmer's view: register addresses, fields, counter numbers and the coefficient format.

use arbitrary_int::{u4, u20, u21};

pub const ID: u8 = 0x00;
pub const CONTROL: u8 = 0x04;
pub const MODE: u8 = 0x08;
pub const STATUS: u8 = 0x0c;
pub const IRQ: u8 = 0x10;
pub const WINDOW: u8 = 0x14;
pub const MISS_LIMIT: u8 = 0x18;
pub const COEF_INDEX: u8 = 0x1c;
pub const COEF_DATA: u8 = 0x20;
pub const COUNTER_INDEX: u8 = 0x24;
pub const COUNTER_LO: u8 = 0x28;
pub const COUNTER_HI: u8 = 0x2c;
pub const CHOICE0: u8 = 0x30;
pub const CHOICE1: u8 = 0x34;
pub const CONFIGS: u8 = 0x38;

/// "CT" and the version of this map.
pub const ID_VALUE: u32 = 0x4354_0001;

pub const CONTROL_START: u32 = 1 << 0;
pub const CONTROL_STOP: u32 = 1 << 1;

/// With neither objective bit the selector minimises energy; energy-delay wins over time.
pub const MODE_TIME: u32 = 1 << 0;
pub const MODE_ENERGY_DELAY: u32 = 1 << 1;
pub const MODE_DROP: u32 = 1 << 2;
pub const MODE_IRQ: u32 = 1 << 3;
pub const MODE_MISS_LIMIT: u32 = 1 << 4;

pub const STATUS_DROPPED: u32 = 1 << 8;
pub const STATUS_WIDE_ADDRESS: u32 = 1 << 9;
pub const STATUS_STACK_OVERFLOW: u32 = 1 << 10;
pub const STATUS_L2_OVERFLOW: u32 = 1 << 11;
pub const STATUS_STAMP_EXHAUSTED: u32 = 1 << 12;
pub const STATUS_SATURATED: u32 = 1 << 13;
pub const STATUS_SAMPLED: u32 = 1 << 14;

pub const CHOICE_FOUND: u32 = 1 << 31;

/// The event counters, by `COUNTER_INDEX`. From `Dropped` on, each also sets the next `STATUS` flag.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Fetches,
    Reads,
    Writes,
    Cycles,
    Stalls,
    Dropped,
    WideAddresses,
    StackOverflows,
    L2Overflows,
    ExhaustedStamps,
}

impl Event {
    pub const NAMES: [&str; 10] = [
        "fetches",
        "reads",
        "writes",
        "cycles",
        "stalls",
        "dropped",
        "wide_addresses",
        "stack_overflows",
        "l2_overflows",
        "exhausted_stamps",
    ];

    /// This counter's enable in the bank.
    #[inline]
    pub fn when(self, happened: bool) -> u16 {
        u16::from(happened) << self as u16
    }
}

/// The counters of one result row. `Misses` are the L2's in a hierarchy, which alone has the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Misses,
    Writebacks,
    L1iMisses,
    L1dMisses,
}

/// What `COUNTER_INDEX` points at.
#[derive(Clone, Copy, Debug)]
pub enum Counter {
    Event(usize),
    Result { row: usize, column: Column },
}

impl Counter {
    const RESULT: u32 = 1 << 19;

    pub fn from_index(index: u20) -> Self {
        let index = index.value();
        if index & Self::RESULT == 0 {
            return Self::Event(index as usize);
        }
        let columns = [Column::Misses, Column::Writebacks, Column::L1iMisses, Column::L1dMisses];
        Self::Result { row: ((index ^ Self::RESULT) >> 2) as usize, column: columns[index as usize & 3] }
    }

    pub fn index(self) -> u32 {
        match self {
            Self::Event(event) => event as u32,
            Self::Result { row, column } => Self::RESULT | (row as u32) << 2 | column as u32,
        }
    }
}

/// An unsigned integer of 31 bits, kept as `mantissa << shift`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coefficient {
    pub mantissa: u16,
    pub shift: u4,
    /// The configuration that this word belongs to may not be chosen.
    pub excluded: bool,
}

impl Coefficient {
    pub const LARGEST: u32 = (u16::MAX as u32) << 15;
    /// A miss rate of 100% in `MISS_LIMIT`.
    pub const ONE: u32 = 1 << 30;

    /// The largest coefficient that is not above `value`.
    pub fn at_most(value: u32) -> Self {
        let value = value.min(Self::LARGEST);
        let shift = (u32::BITS - value.leading_zeros()).saturating_sub(u16::BITS);
        Self { mantissa: (value >> shift) as u16, shift: u4::new(shift as u8), excluded: false }
    }

    pub fn from_word(word: u21) -> Self {
        let word = word.value();
        Self { mantissa: word as u16, shift: u4::extract_u32(word, 16), excluded: word >> 20 == 1 }
    }

    pub fn word(self) -> u21 {
        u21::new(
            u32::from(self.excluded) << 20 | u32::from(self.shift.value()) << 16 | u32::from(self.mantissa),
        )
    }
}
