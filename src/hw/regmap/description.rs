//! The types in which the register map is written down.

/// What software may do with a register or a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// A write to such a register is an error, and a write to such a field is ignored.
    Read,
    /// It reads as zero.
    Write,
    /// It reads what was written, unless the hardware has changed it since.
    ReadWrite,
    /// The hardware sets it, and writing a one clears it.
    WriteOneToClear,
}

/// One 32-bit register.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Register {
    /// In capitals, as in the manual.
    pub name: &'static str,
    /// The byte address on the APB port.
    pub offset: u8,
    /// For the register as a whole; a field may allow less.
    pub access: Access,
    /// What it reads after reset, or `None` if that depends on the design or is unknown.
    pub reset: Option<u32>,
    /// It exists only in a design with the parameter `autonomous`.
    pub autonomous: bool,
    /// Whole sentences.
    pub description: &'static str,
    /// Lowest first, and never empty. Bits outside them read as zero.
    pub fields: &'static [BitField],
}

/// Adjacent bits of a register.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BitField {
    /// In capitals, without the register's name.
    pub name: &'static str,
    /// The number of its lowest bit.
    pub low: u32,
    /// Its width.
    pub bits: u32,
    /// What software may do with it.
    pub access: Access,
    /// Whole sentences.
    pub description: &'static str,
    /// Empty unless the field is an enumeration.
    pub values: &'static [Named],
}

/// One value of an enumerated field.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Named {
    /// In capitals.
    pub name: &'static str,
    /// Not shifted to the field's place.
    pub value: u32,
}

impl Register {
    pub(crate) fn mask(&self) -> u32 {
        self.fields.iter().map(BitField::mask).sum()
    }
}

impl BitField {
    /// Its bits, in their place in the register.
    pub const fn mask(&self) -> u32 {
        mask(self.low + self.bits - 1, self.low)
    }
}

pub(super) const fn mask(high: u32, low: u32) -> u32 {
    (u32::MAX >> (31 - high)) & (u32::MAX << low)
}

/// A field's name is its mask's without the register's, in which the `0` of a pair is left out.
pub(super) const fn field_name(mask: &'static str, register: &str) -> &'static str {
    let is_pair = register.as_bytes()[register.len() - 1] == b'0';
    mask.split_at(register.len() + !is_pair as usize).1
}

/// Declares a constant for each register's offset and for each field's mask, and the list `REGISTERS` that describes
/// them. The second of a pair names the first in place of its fields.
macro_rules! registers {
    (@autonomous) => { false };
    (@autonomous autonomous) => { true };
    (@fields $register:ident $first:ident) => {
        impl Lists { const $register: &[BitField] = Self::$first; }
    };
    (@fields $register:ident {$(
        $(#[doc = $doc:literal])+
        $mask:ident = [$high:literal : $low:literal], $access:ident $({ $($name:ident = $value:expr),+ })?;
    )+}) => {
        $($(#[doc = $doc])+ pub const $mask: u32 = mask($high, $low);)+

        impl Lists {
            const $register: &[BitField] = &[$(BitField {
                name: field_name(stringify!($mask), stringify!($register)),
                low: $low,
                bits: $high - $low + 1,
                access: Access::$access,
                description: concat!($($doc),+).trim_ascii(),
                values: &[$($(Named { name: stringify!($name), value: $value }),+)?],
            }),+];
        }
    };
    ($(
        $(#[doc = $doc:literal])+
        $name:ident = $offset:literal, $access:ident, $reset:expr $(, $autonomous:ident)? => $fields:tt
    )+) => {
        struct Lists;
        $($(#[doc = $doc])+ pub const $name: u8 = $offset; registers!(@fields $name $fields);)+

        /// Every register, by rising offset.
        pub const REGISTERS: &[Register] = &[$(Register {
            name: stringify!($name),
            offset: $offset,
            access: Access::$access,
            reset: $reset,
            autonomous: registers!(@autonomous $($autonomous)?),
            description: concat!($($doc),+).trim_ascii(),
            fields: Lists::$name,
        }),+];
    };
}

pub(super) use registers;
