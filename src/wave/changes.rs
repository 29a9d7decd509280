//! Finds the signals whose values differ from one walk of the design to the next.

use bitvec::vec::BitVec;

use super::signals::{Signals, probe_processor};
use crate::hw::Tuner;
use crate::hw::probe::{Bits, Probe, Signal, Value};

/// A signal that is in the file.
pub struct Variable {
    /// Its place among the file's signals.
    pub index: usize,
    /// The present value, least significant word first.
    words: Box<[u64]>,
    /// The bits that have been set in some value.
    used: Box<[u64]>,
}

impl Variable {
    /// True if the value is new.
    #[inline]
    fn update(&mut self, words: &[u64]) -> bool {
        let replace = |changed, (old, &new): (&mut u64, &u64)| changed | (std::mem::replace(old, new) != new);
        self.words.iter_mut().zip(words).fold(false, replace)
    }

    pub fn significant_bits(&self) -> u32 {
        let top = self.words.iter().rposition(|&word| word != 0);
        top.map_or(0, |top| (top as u32 + 1) * u64::BITS - self.words[top].leading_zeros())
    }

    /// Appends the value in binary, without leading zeros, which readers put back.
    pub fn write_digits(&self, text: &mut Vec<u8>) {
        let digits =
            |word: u64| -> [u8; 64] { std::array::from_fn(|place| b'0' + (word >> (63 - place) & 1) as u8) };
        let top = self.words.iter().rposition(|&word| word != 0).unwrap_or(0);
        let leading = (self.words[top] | 1).leading_zeros() as usize;
        text.extend_from_slice(&digits(self.words[top])[leading..]);
        self.words[..top].iter().rev().for_each(|&word| text.extend_from_slice(&digits(word)));
    }
}

#[derive(Default)]
pub struct Changes {
    /// By position in the walk.
    variables: Vec<Option<Variable>>,
    /// By position too: the last value of a signal of up to 64 bits. Most walks leave most of them as they were.
    last: Vec<u64>,
    /// The positions of those that changed in the last walk.
    changed: Vec<usize>,
    position: usize,
    has_walked: bool,
    /// Absent if the walk has no processor.
    pub processor_waits: Option<bool>,
    bits: Bits,
}

impl Changes {
    pub fn new(signals: &Signals) -> Self {
        let mut variables = Vec::from_iter((0..signals.walked).map(|_| None));
        for (index, signal) in signals.list().into_iter().enumerate() {
            if let Some(position) = signal.position {
                let words: Box<[u64]> = vec![0; signal.width.div_ceil(u64::BITS) as usize].into();
                variables[position] = Some(Variable { index, used: words.clone(), words });
            }
        }
        let (last, processor_waits) = (vec![0; signals.walked], signals.has_processor.then_some(false));
        Self { variables, last, processor_waits, ..Self::default() }
    }

    /// The variables that have changed since the last call; in the first, all of them.
    pub fn walk(&mut self, tuner: &Tuner) -> impl Iterator<Item = &Variable> {
        self.position = 0;
        self.changed.clear();
        tuner.probe(self);
        if let Some(waits) = self.processor_waits {
            probe_processor(self, waits);
        }
        self.has_walked = true;
        self.changed.iter().filter_map(|&position| self.variables[position].as_ref())
    }

    /// The positions of the signals that are not zero now.
    pub fn set(&self) -> impl Iterator<Item = usize> {
        let is_set = |&position: &usize| {
            self.variables[position].as_ref().is_some_and(|variable| variable.significant_bits() > 0)
        };
        (0..self.variables.len()).filter(is_set)
    }

    /// For each position in the walk, the bits that have been set in some value.
    pub fn used_bits(&self) -> Vec<BitVec<u64>> {
        let used = |variable: &Variable| BitVec::from_slice(&variable.used);
        self.variables.iter().map(|variable| variable.as_ref().map(used).unwrap_or_default()).collect()
    }

    #[inline(never)]
    fn compare(&mut self, signal: &Signal) {
        let Some(variable) = &mut self.variables[self.position - 1] else { return };
        let changed = match signal.value {
            Value::Word(word) => variable.update(&[word as u64, (word >> u64::BITS) as u64]),
            Value::Wide(_) => {
                signal.read_into(&mut self.bits);
                variable.update(self.bits.words())
            }
        };
        if changed || !self.has_walked {
            variable.used.iter_mut().zip(&variable.words).for_each(|(used, word)| *used |= word);
            self.changed.push(self.position - 1);
        }
    }
}

impl Probe for Changes {
    fn signal(&mut self, signal: Signal) {
        self.position += 1;
        if let Value::Word(word) = signal.value
            && signal.width.0 <= u64::BITS
            && std::mem::replace(&mut self.last[self.position - 1], word as u64) == word as u64
            && self.has_walked
        {
            return;
        }
        self.compare(&signal);
    }
}
