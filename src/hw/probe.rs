//! A walk over the design as it was instantiated. Waveforms, storage counts, statistics and the lockstep
//! comparison with the RTL all come from this one walk, whose order and shape never change during a run.

use std::fmt::{Arguments, Display};

use arbitrary_int::UInt;
use bitvec::array::BitArray;
pub use cachetuner_derive::Probed;

pub use super::bits::Bits;
use super::structure::{Buffer, Structure};
use super::width::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    /// Combinational, so no storage. An SRAM's address pins read zero while its port is idle.
    Wire,
    Register,
    /// One register of a counter bank.
    Counter,
}

/// A signal's value. One of more than 128 bits is packed only when someone asks for it.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Word(u128),
    Wide(&'a dyn Fn(&mut Bits)),
}

pub struct Signal<'a> {
    pub role: Role,
    /// A plain identifier.
    pub name: Arguments<'a>,
    /// The expression for it inside the same RTL module: the name, or a part of an array.
    pub rtl: Arguments<'a>,
    /// Never zero.
    pub width: Width,
    pub value: Value<'a>,
    /// The name of each value of a state register; otherwise empty.
    pub states: &'static [&'static str],
}

impl Signal<'_> {
    /// Replaces `bits` with exactly `width` bits.
    pub fn read_into(&self, bits: &mut Bits) {
        bits.clear();
        match self.value {
            Value::Word(word) => bits.push(self.width, word),
            Value::Wide(pack) => pack(bits),
        }
        debug_assert_eq!(bits.as_bitslice().len(), self.width.0 as usize, "width of {}", self.name);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ports {
    /// One port, which reads or writes.
    Shared,
    /// One read port and one write port.
    ReadAndWrite,
}

#[derive(Clone, Copy, Debug)]
pub struct SramUse {
    pub ports: Ports,
    pub latency: usize,
    pub reads: u64,
    pub writes: u64,
}

/// An SRAM or, without `sram`, an array of flip-flops whose words are not listed as signals.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub depth: usize,
    pub width: Width,
    pub sram: Option<SramUse>,
}

/// Something that the model measures about the enclosing module. None of it is hardware.
#[derive(Clone, Copy, Debug)]
pub enum Measure {
    Stage { name: &'static str, busy: u64, stalled: u64 },
    Occupancy { buffer: Buffer, peak: usize, capacity: usize },
    Comparators { count: usize, width: Width },
    Adders { count: usize, width: Width },
}

pub trait Probe {
    /// Opens a module instance: its name in waveforms, and its path below the parent in the RTL.
    fn enter(&mut self, _name: Arguments, _rtl: Arguments) {}
    fn leave(&mut self) {}
    /// Opens a level of the RTL's hierarchy that waveforms leave out, so that signals have short names.
    fn enter_rtl(&mut self, _rtl: &str) {}
    fn leave_rtl(&mut self) {}
    /// The storage listed until the matching `end_structure` is of this kind.
    fn begin_structure(&mut self, _structure: Structure) {}
    fn end_structure(&mut self) {}
    fn signal(&mut self, _signal: Signal) {}
    /// Names the parts of the signal just listed, lowest first, for viewers.
    fn fields(&mut self, _fields: &[(&'static str, Width)]) {}
    fn memory(&mut self, _memory: Memory) {}
    fn measure(&mut self, _measure: Measure) {}
}

/// Anything that a narrow register holds.
pub trait Word: Copy {
    const BITS: u32;
    /// The name of each value of a state register.
    const STATES: &'static [&'static str] = &[];
    fn word(self) -> u128;
}

macro_rules! words {
    ($($type:ty: $bits:expr, $word:expr $(, const $generic:ident)?;)+) => {$(
        impl$(<const $generic: usize>)? Word for $type {
            const BITS: u32 = $bits;
            fn word(self) -> u128 {
                $word(self) as u128
            }
        }
    )+};
}

words! {
    bool: 1, u8::from;
    u8: 8, u8::from;
    u16: 16, u16::from;
    u32: 32, u32::from;
    i32: 32, i32::cast_unsigned;
    u64: 64, u64::from;
    u128: 128, u128::from;
    usize: usize::BITS, usize::from;
    BitArray<u32>: 32, Self::into_inner;
    BitArray<u64>: 64, Self::into_inner;
    UInt<u8, N>: N as u32, Self::value, const N;
    UInt<u16, N>: N as u32, Self::value, const N;
    UInt<u32, N>: N as u32, Self::value, const N;
}

/// A struct whose fields are registers. It derives [`Probed`].
pub trait Fields {
    fn fields(&self, each: &mut dyn FnMut(Field));
}

pub struct Field {
    pub name: &'static str,
    pub width: Width,
    pub value: u128,
    states: &'static [&'static str],
}

impl Field {
    pub fn new<T: Word>(name: &'static str, value: T) -> Self {
        Self { name, width: Width(T::BITS), value: value.word(), states: T::STATES }
    }
}

/// The fields whose width is a parameter, and not that of their type.
pub type Widths<'a> = &'a [(&'static str, Width)];

/// Shorthand for the modules.
impl dyn Probe + '_ {
    /// The instance `u_NAME`.
    pub fn module(&mut self, name: &str, inside: impl FnOnce(&mut dyn Probe)) {
        self.scope(format_args!("{name}"), format_args!("u_{name}"), inside);
    }

    /// The instance `u_NAME`, inside a generate block.
    pub fn module_in(&mut self, block: impl Display, name: &str, inside: impl FnOnce(&mut dyn Probe)) {
        self.scope(name, format_args!("{block}.u_{name}"), inside);
    }

    /// The generate block `g_NAME[INDEX]`.
    pub fn block(&mut self, name: &str, index: usize, inside: impl FnOnce(&mut dyn Probe)) {
        self.scope(format_args!("{name}{index}"), format_args!("g_{name}[{index}]"), inside);
    }

    pub fn scope(&mut self, name: impl Display, rtl: impl Display, inside: impl FnOnce(&mut dyn Probe)) {
        self.enter(format_args!("{name}"), format_args!("{rtl}"));
        inside(self);
        self.leave();
    }

    /// What `inside` lists is in the RTL's instance or block `rtl`, and in no scope of its own.
    pub fn instance(&mut self, rtl: &str, inside: impl FnOnce(&mut dyn Probe)) {
        self.enter_rtl(rtl);
        inside(self);
        self.leave_rtl();
    }

    /// Says what kind of storage `inside` lists. Every register and memory must be inside one such call.
    pub fn structure(&mut self, structure: Structure, inside: impl FnOnce(&mut dyn Probe)) {
        self.begin_structure(structure);
        inside(self);
        self.end_structure();
    }

    /// The instance `u_NAME`, which holds one kind of storage.
    pub fn storage(&mut self, name: &str, structure: Structure, inside: impl FnOnce(&mut dyn Probe)) {
        self.structure(structure, |probe| probe.module(name, inside));
    }

    pub fn reg(&mut self, name: &str, width: Width, value: impl Word) {
        self.value(Role::Register, format_args!("{name}"), width, Value::Word(value.word()));
    }

    /// The register `NAME_q`, as wide as its type.
    pub fn whole(&mut self, name: &'static str, value: impl Word) {
        self.register("", Field::new(name, value));
    }

    /// A register `FIELD_q` for each field.
    pub fn regs(&mut self, fields: &dyn Fields, widths: Widths) {
        self.members("", fields, widths);
    }

    /// The same for fields that are members of the RTL's packed struct `of`.
    pub fn members(&mut self, of: &str, fields: &dyn Fields, widths: Widths) {
        let mut given = widths.iter().peekable();
        fields.fields(&mut |field| {
            let width = given.next_if(|(name, _)| *name == field.name).map_or(field.width, |given| given.1);
            self.register(of, Field { width, ..field });
        });
        debug_assert_eq!(given.next(), None, "widths come in the order of their fields");
    }

    pub fn member(&mut self, of: &str, name: &'static str, width: Width, value: impl Word) {
        self.register(of, Field { width, ..Field::new(name, value) });
    }

    fn register(&mut self, of: &str, Field { name, width, value, states }: Field) {
        let (member, name) = (format_args!("{of}.{name}"), format_args!("{name}_q"));
        let rtl = if of.is_empty() { name } else { member };
        if width.0 > 0 {
            debug_assert!(width.fits(value), "{name} holds {value:#x} in {} bits", width.0);
            self.signal(Signal { role: Role::Register, name, rtl, width, value: Value::Word(value), states });
        }
    }

    /// A register that the RTL holds as part of an array.
    pub fn element(&mut self, name: Arguments, rtl: Arguments, width: Width, value: impl Word) {
        self.part(Role::Register, name, rtl, width, Value::Word(value.word()));
    }

    /// The same for one of any width that is made of `fields`, lowest first.
    pub fn packed<I>(&mut self, name: Arguments, rtl: Arguments, width: Width, fields: impl Fn() -> I)
    where
        I: Iterator<Item = (Width, u128)>,
    {
        if width.0 > u128::BITS {
            return self.part(Role::Register, name, rtl, width, Value::Wide(&|bits| bits.extend(fields())));
        }
        let above = |(word, low): (u128, u32), (width, value): (Width, u128)| {
            debug_assert!(width.fits(value), "{name} holds {value:#x} in {} bits", width.0);
            (word | value.wrapping_shl(low), low + width.0)
        };
        self.element(name, rtl, width, fields().fold((0, 0), above).0);
    }

    pub fn wire(&mut self, name: &str, width: Width, value: impl Word) {
        self.value(Role::Wire, format_args!("{name}"), width, Value::Word(value.word()));
    }

    pub fn state(&mut self, states: &'static [&'static str], value: u8) {
        let (name, width) = (format_args!("state_q"), Width::indexing(states.len()));
        let value = Value::Word(value.into());
        self.signal(Signal { role: Role::Register, name, rtl: name, width, value, states });
    }

    pub fn value(&mut self, role: Role, name: Arguments, width: Width, value: Value) {
        self.part(role, name, name, width, value);
    }

    /// A signal that the RTL holds as part of an array. One with no bits does not exist.
    pub fn part(&mut self, role: Role, name: Arguments, rtl: Arguments, width: Width, value: Value) {
        if let Value::Word(word) = value {
            debug_assert!(width.fits(word), "{name} holds {word:#x} in {} bits", width.0);
        }
        if width.0 > 0 {
            self.signal(Signal { role, name, rtl, width, value, states: &[] });
        }
    }

    pub fn stage(&mut self, name: &'static str, busy: u64, stalled: u64) {
        self.measure(Measure::Stage { name, busy, stalled });
    }

    pub fn occupancy(&mut self, buffer: Buffer, peak: usize, capacity: usize) {
        self.measure(Measure::Occupancy { buffer, peak, capacity });
    }

    pub fn comparators(&mut self, count: usize, width: Width) {
        if width.0 > 0 {
            self.measure(Measure::Comparators { count, width });
        }
    }

    pub fn adders(&mut self, count: usize, width: Width) {
        if width.0 > 0 {
            self.measure(Measure::Adders { count, width });
        }
    }
}
