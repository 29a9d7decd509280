//! Where in memory a trace goes, and for how long.

use rustc_hash::FxHashMap;

use super::{Batch, Kind, Reference};

const FOOTPRINT_LINE_BYTES: u64 = 64;
/// Bounds the memory taken: this many words of 64 lines cover 3.5 GiB or more.
const MAX_WORDS: usize = 900_000;

/// The addresses of one side.
#[derive(Default)]
pub struct Extent {
    /// The lowest and the highest byte.
    pub range: Option<(u64, u64)>,
    /// A bit for each line touched.
    lines: FxHashMap<u64, u64>,
    last_line: Option<u64>,
}

impl Extent {
    fn add(&mut self, reference: Reference) {
        let (first, last) = (reference.address, reference.last_byte());
        let (lowest, highest) = self.range.unwrap_or((first, last));
        self.range = Some((lowest.min(first), highest.max(last)));
        for line in first / FOOTPRINT_LINE_BYTES..last / FOOTPRINT_LINE_BYTES + 1 {
            if self.last_line.replace(line) != Some(line) && self.lines.len() < MAX_WORDS {
                *self.lines.entry(line / 64).or_default() |= 1 << (line % 64);
            }
        }
    }

    /// The bytes in the 64-byte lines that were touched, unless there were too many to count.
    pub fn footprint(&self) -> Option<u64> {
        let lines: u64 = self.lines.values().map(|word| u64::from(word.count_ones())).sum();
        (self.lines.len() < MAX_WORDS).then_some(lines * FOOTPRINT_LINE_BYTES)
    }
}

#[derive(Default)]
pub struct Survey {
    pub instr: Extent,
    pub data: Extent,
    /// From the first reference to the last, in a trace with cycle stamps.
    pub cycles: Option<u64>,
}

impl Survey {
    pub fn add(&mut self, batch: &Batch) {
        for &reference in &batch.references {
            if reference.kind == Kind::Fetch { &mut self.instr } else { &mut self.data }.add(reference);
        }
        self.cycles = batch.cycles.last().map(|last| last.saturating_add(1));
    }
}
