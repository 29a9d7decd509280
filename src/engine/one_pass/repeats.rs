//! Drops accesses to the line that its set saw last. Such a line is in every cache with at least as many sets,
//! under LRU and FIFO alike, and touching it again changes no order.

use super::access::Access;

pub struct RepeatFilter {
    line_bits: u32,
    /// The last access of each set, for each side.
    last: Vec<[Access; 2]>,
    kept: Vec<Access>,
}

impl RepeatFilter {
    pub fn new(line: u32, fewest_sets: u32) -> Self {
        Self { line_bits: line.ilog2(), last: vec![Access::NONE_YET; fewest_sets as usize], kept: Vec::new() }
    }

    /// The accesses that matter, each with its offset in the line cleared and with the number of its line.
    pub fn apply(&mut self, accesses: &[Access]) -> impl ExactSizeIterator<Item = (Access, u64)> {
        let line_bits = self.line_bits;
        let without_offset = u64::MAX << line_bits | Access::INSTR | Access::WRITE;
        let last = &mut self.last[..];
        let set_mask = last.len() - 1;
        self.kept.resize(self.kept.len().max(accesses.len()), Access(0));
        let kept = &mut self.kept[..];
        let mut count = 0;
        for access in accesses {
            let access = Access(access.0 & without_offset);
            let set = &mut last[(access.0 >> line_bits) as usize & set_mask];
            let earlier = std::mem::replace(&mut set[usize::from(access.is_instr())], access);
            kept[count] = access;
            count += usize::from(!access.repeats(earlier));
        }
        kept[..count].iter().map(move |&access| (access, access.0 >> line_bits))
    }
}
