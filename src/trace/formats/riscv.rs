//! What a RISC-V instruction word says about its own length and its memory access.

use crate::trace::Kind;

pub fn length(instruction: u64) -> u64 {
    if instruction & 3 == 3 { 4 } else { 2 }
}

/// The kind and the size in bytes of a load or store. An atomic counts as its load.
pub fn access(instruction: u64, is_rv64: bool) -> Option<(Kind, u64)> {
    let bits = |low: u32, count: u32| instruction >> low & ((1 << count) - 1);
    let kind = |is_store: u64| if is_store == 1 { Kind::Write } else { Kind::Read };
    if length(instruction) == 2 {
        let size = match (bits(0, 2), bits(13, 3)) {
            (0 | 2, 1 | 5) => 8,
            (0 | 2, 2 | 6) => 4,
            (0 | 2, 3 | 7) => 4 << u8::from(is_rv64),
            // Zcb's bytes and halfwords.
            (0, 4) if bits(12, 1) == 0 => return Some((kind(bits(11, 1)), 1 << bits(10, 1))),
            _ => return None,
        };
        return Some((kind(bits(15, 1)), size));
    }
    let width = bits(12, 3);
    let size = match (bits(0, 7), width) {
        (0x03 | 0x23, _) => 1 << (width & 3),
        (0x07 | 0x27, 1..=4) => 1 << width,
        // A vector access, unless it is indexed: then the width is that of the index.
        (0x07 | 0x27, _) if bits(26, 1) == 0 => 1 << (width & 3),
        (0x2f, 0..=4) => return Some((Kind::Read, 1 << width)),
        _ => return None,
    };
    Some((kind(bits(5, 1)), size))
}

/// Zicbom's clean, flush and invalidate.
pub fn manages_cache(instruction: u64) -> bool {
    instruction & 0x7fff == 0x200f && instruction >> 20 < 3
}

#[cfg(test)]
mod tests {
    use super::*;
    use Kind::{Read, Write};

    #[test]
    fn loads_and_stores_are_told_apart_with_their_sizes() {
        for (name, instruction, expected) in [
            ("lbu", 0x0005_4503, Some((Read, 1))),
            ("lhu", 0x0005_5503, Some((Read, 2))),
            ("lw", 0x0182_a283, Some((Read, 4))),
            ("sh", 0x00a5_9023, Some((Write, 2))),
            ("sd", 0x00a5_b023, Some((Write, 8))),
            ("fld", 0x0005_3507, Some((Read, 8))),
            ("fsw", 0x00a5_2027, Some((Write, 4))),
            ("vle32.v", 0x0205_6087, Some((Read, 4))),
            ("amoadd.d", 0x00b5_352f, Some((Read, 8))),
            ("c.lw", 0x4108, Some((Read, 4))),
            ("c.swsp", 0xc64e, Some((Write, 4))),
            ("c.lbu", 0x8108, Some((Read, 1))),
            ("c.sh", 0x8d08, Some((Write, 2))),
            ("c.mv", 0x8106, None),
            ("c.li", 0x547d, None),
            ("addi", 0x0000_0093, None),
        ] {
            assert_eq!(access(instruction, false), expected, "{name}");
        }
    }

    #[test]
    fn one_compressed_opcode_depends_on_the_register_width() {
        assert_eq!((access(0x6108, false), access(0x6108, true)), (Some((Read, 4)), Some((Read, 8))));
    }
}
