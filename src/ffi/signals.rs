//! A tuner's signals by name, and their values as 32-bit words.

use std::ffi::CString;
use std::fmt::Arguments;
use std::ops::Range;

use bitvec::field::BitField;
use rustc_hash::FxHashMap;

use super::boundary::c_string;
use super::types::{
    CACHETUNER_COUNTER, CACHETUNER_INPUT, CACHETUNER_OUTPUT, CACHETUNER_REGISTER, CACHETUNER_WIRE,
};
use crate::hw::Tuner;
use crate::hw::probe::{Bits, Probe, Role, Signal, Value};
use crate::text::{quote, suggest};
use crate::{Error, Result};

pub struct Entry {
    pub name: CString,
    pub rtl: CString,
    pub width: u32,
    pub role: u32,
    /// Its place in a snapshot of every role.
    pub words: Range<usize>,
}

#[derive(Default)]
pub struct Directory {
    pub entries: Vec<Entry>,
    positions: FxHashMap<String, usize>,
    /// While walking: the waveform and the RTL prefix of each open scope.
    scopes: Vec<(String, String)>,
}

impl Directory {
    pub fn of(tuner: &Tuner) -> Self {
        let mut directory = Self::default();
        tuner.probe(&mut directory);
        directory
    }

    /// Takes a name as waveforms show it, with or without the top level's.
    pub fn find(&self, name: &str) -> Result<&Entry> {
        let name = name.strip_prefix("cachetuner.").unwrap_or(name);
        self.positions.get(name).map(|&position| &self.entries[position]).ok_or_else(|| {
            let near = suggest(name, self.entries.iter().filter_map(|entry| entry.name.to_str().ok()));
            let hint = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            Error::Usage(format!("no signal is named {}{hint}", quote(name)))
        })
    }

    pub fn words(&self) -> usize {
        self.entries.last().map_or(0, |entry| entry.words.end)
    }

    /// An RTL expression that starts with `/` is a path from the top level.
    fn paths(&self, name: Arguments, rtl: Arguments) -> (String, String) {
        let rtl = rtl.to_string();
        let (scope, rtl_scope) = self.scopes.last().cloned().unwrap_or_default();
        (format!("{scope}{name}"), rtl.strip_prefix('/').map_or(rtl_scope + &rtl, str::to_owned))
    }
}

impl Probe for Directory {
    fn enter(&mut self, name: Arguments, rtl: Arguments) {
        let (name, rtl) = self.paths(name, rtl);
        self.scopes.push((name + ".", rtl + "."));
    }

    fn leave(&mut self) {
        self.scopes.pop();
    }

    fn enter_rtl(&mut self, rtl: &str) {
        let (scope, rtl_scope) = self.scopes.last().cloned().unwrap_or_default();
        self.scopes.push((scope, format!("{rtl_scope}{rtl}.")));
    }

    fn leave_rtl(&mut self) {
        self.leave();
    }

    fn signal(&mut self, signal: Signal) {
        let (name, rtl) = self.paths(signal.name, signal.rtl);
        let start = self.words();
        self.entries.push(Entry {
            name: c_string(&name),
            rtl: c_string(&rtl),
            width: signal.width.0,
            role: role_bit(signal.role),
            words: start..start + word_count(&signal),
        });
        self.positions.insert(name, self.entries.len() - 1);
    }
}

fn role_bit(role: Role) -> u32 {
    match role {
        Role::Input => CACHETUNER_INPUT,
        Role::Output => CACHETUNER_OUTPUT,
        Role::Wire => CACHETUNER_WIRE,
        Role::Register => CACHETUNER_REGISTER,
        Role::Counter => CACHETUNER_COUNTER,
    }
}

fn word_count(signal: &Signal) -> usize {
    signal.width.0.div_ceil(u32::BITS) as usize
}

/// Fills `words` with as many of the signals that have these roles as fit, and says how many words all need.
pub fn snapshot(tuner: &Tuner, roles: u32, words: &mut [u32]) -> usize {
    let mut snapshot = Snapshot { roles, words, needed: 0, bits: Bits::default() };
    tuner.probe(&mut snapshot);
    snapshot.needed
}

struct Snapshot<'a> {
    roles: u32,
    words: &'a mut [u32],
    needed: usize,
    bits: Bits,
}

impl Probe for Snapshot<'_> {
    fn signal(&mut self, signal: Signal) {
        if role_bit(signal.role) & self.roles == 0 {
            return;
        }
        let start = self.needed;
        self.needed += word_count(&signal);
        let Some(words) = self.words.get_mut(start..self.needed) else { return };
        if let Value::Word(mut value) = signal.value {
            for word in words {
                *word = value as u32;
                value >>= u32::BITS;
            }
        } else {
            signal.read_into(&mut self.bits);
            for (word, bits) in words.iter_mut().zip(self.bits.as_bitslice().chunks(u32::BITS as usize)) {
                *word = bits.load_le();
            }
        }
    }
}
