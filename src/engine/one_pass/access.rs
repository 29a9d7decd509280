//! Turns references into chunks of accesses that each lie within one line.

use std::hint::select_unpredictable;

use crate::space::Side;
use crate::trace::{Kind, Reference};

/// An address whose two lowest bits are flags, which is why no line may be shorter than four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access(pub u64);

impl Access {
    pub const WRITE: u64 = 1;
    pub const INSTR: u64 = 2;
    pub const SMALLEST_LINE: u32 = 4;
    /// Matches no `line()`.
    pub const NO_LINE: u64 = Self::WRITE;

    pub fn is_write(self) -> bool {
        self.0 & Self::WRITE != 0
    }

    pub fn is_instr(self) -> bool {
        self.0 & Self::INSTR != 0
    }

    /// Identifies the line, once the offset within it has been cleared.
    pub fn line(self) -> u64 {
        self.0 & !Self::WRITE
    }

    /// Whether this access can change nothing when it follows `earlier`.
    pub fn repeats(self, earlier: Self) -> bool {
        self.0 | (earlier.0 & Self::WRITE) == earlier.0
    }

    /// For each side, data first, a value that no access of that side repeats.
    pub const NONE_YET: [Self; 2] = [Self(Self::INSTR), Self(0)];
}

/// The most accesses in a chunk. Counters within a chunk may therefore be 32 bits wide.
pub const CHUNK: usize = 1 << 15;

/// Consecutive accesses, in one stream or in one for each side.
pub struct Chunk([Vec<Access>; 2]);

impl Chunk {
    pub fn accesses(&self, side: Side) -> &[Access] {
        &self.0[stream_of(side)]
    }
}

fn stream_of(side: Side) -> usize {
    usize::from(side == Side::Instr)
}

/// How instruction fetches relate to data references.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Streams {
    /// A stream for each side.
    Split,
    /// One stream, in which a fetch is a read.
    Unified,
    /// One stream, in which instruction lines and data lines are different lines.
    Interleaved,
}

/// Splits references at the boundaries of the smallest line and drops a side's immediate repeats.
pub struct Splitter {
    line: u64,
    streams: Streams,
    buffers: [Vec<Access>; 2],
    lengths: [usize; 2],
    previous: [Access; 2],
    references: [u64; 2],
    /// For each side, the line boundaries that references crossed, by the alignment of the boundary.
    crossings: [[u64; 64]; 2],
}

impl Splitter {
    pub fn new(smallest_line: u32, streams: Streams) -> Self {
        Self {
            line: smallest_line.into(),
            streams,
            buffers: [vec![Access(0); CHUNK], vec![Access(0); CHUNK]],
            lengths: [0; 2],
            previous: Access::NONE_YET,
            references: [0; 2],
            crossings: [[0; 64]; 2],
        }
    }

    /// Calls `full` with each chunk that fills.
    pub fn split(&mut self, references: &[Reference], full: impl FnMut(Chunk)) {
        // A copy of the loop for each case keeps all that it needs in registers.
        match self.streams {
            Streams::Split => self.split_into(Streams::Split, references, full),
            Streams::Unified => self.split_into(Streams::Unified, references, full),
            Streams::Interleaved => self.split_into(Streams::Interleaved, references, full),
        }
    }

    /// Nothing could predict which side comes next or whether it repeats, so neither is a branch.
    #[inline(always)]
    fn split_into(&mut self, streams: Streams, references: &[Reference], mut full: impl FnMut(Chunk)) {
        let line = self.line;
        let [first, second] = self.buffers.each_mut().map(|buffer| &mut buffer[..CHUNK]);
        let [mut first_length, mut second_length] = self.lengths;
        let [mut last_data, mut last_instr] = self.previous;
        let mut fetches = 0;
        for reference in references {
            let is_instr = reference.kind == Kind::Fetch && streams != Streams::Unified;
            let flags = u64::from(is_instr) * Access::INSTR + u64::from(reference.kind == Kind::Write);
            let to_second = is_instr && streams == Streams::Split;
            fetches += u64::from(is_instr);
            let mut address = reference.address & !(line - 1);
            loop {
                let access = Access(address | flags);
                let kept = !access.repeats(select_unpredictable(is_instr, last_instr, last_data));
                last_data = select_unpredictable(is_instr, last_data, access);
                last_instr = select_unpredictable(is_instr, access, last_instr);
                (first[first_length % CHUNK], second[second_length % CHUNK]) = (access, access);
                first_length += usize::from(kept & !to_second);
                second_length += usize::from(kept & to_second);
                if first_length + second_length == CHUNK {
                    std::hint::cold_path();
                    full(Chunk([first[..first_length].to_vec(), second[..second_length].to_vec()]));
                    (first_length, second_length) = (0, 0);
                }
                if reference.last_byte() - address < line {
                    break;
                }
                address += line;
                self.crossings[usize::from(is_instr)][address.trailing_zeros() as usize] += 1;
            }
        }
        self.lengths = [first_length, second_length];
        self.previous = [last_data, last_instr];
        self.references[0] += references.len() as u64 - fetches;
        self.references[1] += fetches;
    }

    /// The accesses since the last chunk.
    pub fn take(&mut self) -> Chunk {
        let lengths = std::mem::take(&mut self.lengths);
        Chunk([0, 1].map(|stream| self.buffers[stream][..lengths[stream]].to_vec()))
    }

    /// The hits plus the misses of any single-level cache with this line size.
    pub fn line_accesses(&self, side: Side, line: u32) -> u64 {
        let side = stream_of(side);
        self.references[side] + self.crossings[side][line.ilog2() as usize..].iter().sum::<u64>()
    }
}
