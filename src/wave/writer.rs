//! Streams the tuner's signals to a VCD. Cycle `n` starts with the rising edge at `n` periods, and shows the
//! registers after that edge with the inputs that the next edge will sample.

use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, SimulationCommand, VarType};

use super::signals::{Item, Scope, Signals};
use super::timescale::Timescale;
use crate::hw::Tuner;
use crate::hw::probe::{Bits, Probe, Role, Signal, Value};

const CLOCK_CODE: IdCode = IdCode::FIRST;

/// A signal that is in the file.
struct Variable {
    code: String,
    is_scalar: bool,
    /// The value last written, least significant word first.
    words: Box<[u64]>,
}

/// Each cycle reaches `W` in one write.
pub struct VcdWriter<W> {
    out: W,
    timescale: Timescale,
    changes: Changes,
    /// The cycle after the last one sampled.
    end: Option<u64>,
}

impl<W: Write> VcdWriter<W> {
    /// Writes the header. `comment` may be any text.
    pub fn new(mut out: W, signals: &Signals, timescale: Timescale, comment: &str) -> io::Result<Self> {
        let mut variables = Vec::from_iter((0..signals.walked).map(|_| None));
        let mut header = vcd::Writer::new(Vec::new());
        header.version(concat!("cachetuner ", env!("CARGO_PKG_VERSION")))?;
        if !comment.is_empty() {
            header.comment(&inert(comment))?;
        }
        for signal in signals.list().into_iter().filter(|signal| !signal.states.is_empty()) {
            let states = signal.states.iter().enumerate().map(|(value, name)| format!("{value} {name}"));
            header.comment(&format!("{}: {}", signal.path, Vec::from_iter(states).join(", ")))?;
        }
        header.timescale(1, timescale.unit)?;
        declare(&mut header, &signals.top, &mut variables)?;
        header.enddefinitions()?;
        out.write_all(header.writer())?;
        Ok(Self { out, timescale, changes: Changes { variables, ..Changes::default() }, end: None })
    }

    /// Call it before `tick`, with the cycle's inputs applied. A cycle that is already in the file is ignored.
    pub fn sample(&mut self, tuner: &Tuner) -> io::Result<()> {
        let cycle = tuner.cycle();
        if self.end.is_some_and(|end| cycle < end) {
            return Ok(());
        }
        let (changes, time) = (&mut self.changes, self.timescale.start_of(cycle));
        (changes.position, changes.is_first) = (0, self.end.is_none());
        changes.text.clear();
        let mut vcd = vcd::Writer::new(&mut changes.text);
        vcd.timestamp(time)?;
        if changes.is_first {
            vcd.begin(SimulationCommand::Dumpvars)?;
        }
        vcd.change_scalar(CLOCK_CODE, true)?;
        tuner.probe(changes);
        let mut vcd = vcd::Writer::new(&mut changes.text);
        if changes.is_first {
            vcd.end()?;
        }
        vcd.timestamp(time + self.timescale.half_period)?;
        vcd.change_scalar(CLOCK_CODE, false)?;
        self.end = Some(cycle + 1);
        self.out.write_all(&changes.text)
    }

    /// Ends the last cycle and flushes. Viewers refuse a file with no time in it, so one that was never
    /// sampled gets a cycle of unknown values.
    pub fn finish(mut self) -> io::Result<W> {
        let mut vcd = vcd::Writer::new(&mut self.out);
        if self.end.is_none() {
            vcd.timestamp(0)?;
            vcd.change_scalar(CLOCK_CODE, vcd::Value::X)?;
        }
        vcd.timestamp(self.timescale.start_of(self.end.unwrap_or(1)))?;
        vcd.flush()?;
        Ok(self.out)
    }

    pub fn get_ref(&self) -> &W {
        &self.out
    }
}

/// Printable ASCII with no `$`, which could end a comment.
fn inert(text: &str) -> String {
    let escape = |c: char| match c {
        ' '..='~' if c != '$' => c.to_string(),
        _ => c.escape_unicode().to_string(),
    };
    text.chars().map(escape).collect()
}

/// The clock is declared first, and so gets `CLOCK_CODE`.
fn declare(
    vcd: &mut vcd::Writer<Vec<u8>>,
    scope: &Scope,
    variables: &mut [Option<Variable>],
) -> io::Result<()> {
    vcd.add_module(&scope.name)?;
    for item in &scope.items {
        match item {
            Item::Scope(inner) => declare(vcd, inner, variables)?,
            Item::Signal(signal) => {
                let is_stored = matches!(signal.role, Role::Register | Role::Counter);
                let kind = if is_stored { VarType::Reg } else { VarType::Wire };
                let range = (signal.width > 1).then(|| ReferenceIndex::Range(signal.width as i32 - 1, 0));
                let code = vcd.add_var(kind, signal.width, signal.name(), range)?.to_string();
                if let Some(position) = signal.position {
                    let words = vec![0; signal.width.div_ceil(u64::BITS) as usize].into();
                    variables[position] = Some(Variable { code, is_scalar: range.is_none(), words });
                }
            }
        }
    }
    vcd.upscope()
}

/// Turns one walk into the text of the values that differ from the walk before.
#[derive(Default)]
struct Changes {
    /// By position in the walk.
    variables: Vec<Option<Variable>>,
    position: usize,
    is_first: bool,
    bits: Bits,
    text: Vec<u8>,
}

impl Probe for Changes {
    fn signal(&mut self, signal: Signal) {
        self.position += 1;
        let Some(variable) = &mut self.variables[self.position - 1] else { return };
        let changed = match signal.value {
            Value::Word(word) => variable.update(&[word as u64, (word >> u64::BITS) as u64]),
            Value::Wide(_) => {
                signal.read_into(&mut self.bits);
                self.bits.0.set_uninitialized(false);
                variable.update(self.bits.0.as_raw_slice())
            }
        };
        if changed || self.is_first {
            variable.write(&mut self.text);
        }
    }
}

impl Variable {
    /// True if the value is new.
    #[inline]
    fn update(&mut self, words: &[u64]) -> bool {
        let replace = |changed, (old, &new): (&mut u64, &u64)| changed | (std::mem::replace(old, new) != new);
        self.words.iter_mut().zip(words).fold(false, replace)
    }

    /// Not `change_vector`, which makes a formatting call for each bit of rows that have hundreds.
    fn write(&self, text: &mut Vec<u8>) {
        if self.is_scalar {
            text.push(b'0' + self.words[0] as u8);
        } else {
            text.push(b'b');
            // Readers put leading zeros back.
            let top = self.words.iter().rposition(|&word| word != 0).unwrap_or(0);
            let leading = (self.words[top] | 1).leading_zeros() as usize;
            text.extend_from_slice(&digits(self.words[top])[leading..]);
            self.words[..top].iter().rev().for_each(|&word| text.extend_from_slice(&digits(word)));
            text.push(b' ');
        }
        text.extend_from_slice(self.code.as_bytes());
        text.push(b'\n');
    }
}

fn digits(word: u64) -> [u8; 64] {
    std::array::from_fn(|place| b'0' + (word >> (63 - place) & 1) as u8)
}
