//! A short trace in each format, and what it holds.

use super::*;
use crate::trace::Radix;

pub struct Example {
    pub format: &'static str,
    pub text: &'static str,
    pub references: &'static str,
    pub unmodelled: &'static [(&'static str, u64)],
}

pub const EXAMPLES: [Example; 10] = [
    Example {
        format: "din",
        text: "2 40a\n0 7ffc00001233 8 note\n1 0\n3 bc\n4 c0\n5 c0\n",
        references: "i408/4 r7ffc00001230/4 w0/4 rbc/4",
        unmodelled: &[("copy_back", 1), ("invalidate", 1)],
    },
    Example {
        format: "xdin",
        text: "i 40a 3\nr 7ffc00001233 10 note\nw ffffffffffffffff 1\nm bc 4\nc 0 0\nv c0 40\n",
        references: "i40a/3 r7ffc00001233/16 wffffffffffffffff/1 rbc/4",
        unmodelled: &[("copy_back", 1), ("invalidate", 1)],
    },
    Example {
        format: "lackey",
        text: "==7== Lackey\nSB 0040100a\nI  0040100a,3\n L 1ffefff000,10\nI am here, 3 times\n M 00402000,4\n\
               --7-- warning\n S 00402008,8\n==7== \n",
        references: "i40100a/3 r1ffefff000/10 r402000/4 w402000/4 w402008/8",
        unmodelled: &[("other_output", 1)],
    },
    Example { format: "rw", text: "w 4003a0\nr ffc\n", references: "w4003a0/1 rffc/1", unmodelled: &[] },
    Example {
        format: "pin",
        text: "0x7f10: W 0x7ffc0008\n0x7f14: R 0x601040 8 0x1\n#eof\n",
        references: "w7ffc0008/1 r601040/1",
        unmodelled: &[],
    },
    Example {
        format: "ramulator",
        text: "LD 0x1000\nST 1000\n",
        references: "r1000/1 w3e8/1",
        unmodelled: &[],
    },
    Example {
        format: "spike",
        text: "core   0: 0x0000000080000000 (0x00053503) ld      a0, 0(a0)\n\
               core   0: 3 0x0000000080000000 (0x00053503) x10 0x0000000000000007 mem 0x0000000080001000\n\
               core   0: 3 0x0000000080000004 (0x00a59023) mem 0x0000000080001008 0x0007\n\
               core   0: 0 0x0000000080000008 (0x6108) x10 0x0000000000000001 mem 0x0000000080001010\n\
               core   0: 3 0x000000008000000a (0x00b5252f) x10 0x0000000000000000 \
               mem 0x0000000080001020 mem 0x0000000080001020 0x00000001\n",
        references: "i80000000/4 r80001000/8 i80000004/4 w80001008/2 i80000008/2 r80001010/8 \
                     i8000000a/4 r80001020/4 w80001020/4",
        unmodelled: &[],
    },
    Example {
        format: "ibex",
        text: "Time\tCycle\tPC\tInsn\tDecoded instruction\tRegister and memory contents\n\
               130\t61\t00100080\t00054503\tlbu\tx10,0(x10)\t x10:0x00002001 PA:0x00002001 store:0x00000000\n\
               132\t62\t00100084\t8106\tc.mv\tx2,x1\t  x2=0x00000000\n\
               150\t71\t00100086\tc64e\tc.swsp\tx19,12(x2)\t PA:0x0000300c store:0x00000000 load:0x00000000\n",
        references: "i100080/4@0 r2001/1@0 i100084/2@1 i100086/2@10 w300c/4@10",
        unmodelled: &[],
    },
    Example {
        format: "qemu",
        text: "0, 0x800, 0xb580, \"push {r7, lr}\", store, 0x2000ff00, RAM, store, 0x2000ff04, RAM\n\
               0, 0x802, 0x6818, \"ldr r0, [r3, #0]\", load, 0x4000c018, pl011\n\
               0, 0x804, 0x6819, \"ldr r1, [r3, #4]\", load, 0x20000010, r1 -> 0x00000005\n\
               0, 0x806, 0xbf00, \"nop\"\n",
        references: "i800/1 w2000ff00/1 w2000ff04/1 i802/1 i804/1 r20000010/1 i806/1",
        unmodelled: &[("device_access", 1)],
    },
    Example {
        format: "gem5",
        text: "  500: system.cpu: T0 : 0x401000 @sum+4    : add DS:[rdi], rax\n\
               500: system.cpu: T0 : 0x401000 @sum+4. 0 :   ADD_M_R : ldst t1, DS:[rdi] : MemRead :  D=0x01 A=0x4c00\n\
               900: system.cpu.dcache: access for ReadReq [4c00:4c07] hit\n\
               1000: system.cpu: T0 : 0x401000 @sum+4. 1 :   ADD_M_R : st t1, DS:[rdi] : MemWrite :  D=0x02 A=0x4c00\n\
               1500: system.cpu: A0 T0 : 0x401004    : fld fa0, 0(a0) : FloatMemRead :  D=0x00 A=0x4d00  FetchSeq=9\n\
               2000: system.cpu: T0 : 0x401008 @sum+12    : prfm x0, [x1] : MemRead :  A=0x4e00\n\
               2500: system.cpu T0 : 0x40100c    : nop : No_OpClass : \n",
        references: "i401000/1 r4c00/1 w4c00/1 i401004/1 r4d00/1 i401008/1 i40100c/1",
        unmodelled: &[("other_output", 1), ("prefetch", 1)],
    },
];

pub fn champsim(records: &[[u64; 8]]) -> Vec<u8> {
    records.iter().flatten().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn each_text_format_is_detected_and_read() {
    for example in EXAMPLES {
        let (batch, summary) = read(example.text);
        assert_eq!(
            (summary.format.to_string(), listed(&batch)),
            (example.format.into(), example.references.into())
        );
        assert_eq!(Vec::from_iter(summary.unmodelled), example.unmodelled, "{}", example.format);
        assert!(example.unmodelled.iter().all(|(what, _)| summary.warnings.concat().contains(what)));
        assert_eq!(summary.timed, example.format == "ibex");
    }
}

#[test]
fn champsim_is_read_even_if_it_starts_like_utf16_or_gzip() {
    for ip in [0x40_1000, 0x40_feff, 0x08_8b1f] {
        let (batch, _) =
            read(champsim(&[[ip, 0x0605_0101, 0xa0, 0, 0, 0xb0, 0xc0, 0], [0x7f00, 0, 0, 0, 0, 0, 0, 0]]));
        assert_eq!(listed(&batch), format!("i{ip:x}/1 rb0/1 rc0/1 wa0/1 i7f00/1"));
    }
}

#[test]
fn a_lackey_record_glued_to_output_is_kept() {
    let (batch, summary) = read("I  0040100a,3\nName? I  0040100d,2\nok S 00402000,4\n");
    assert_eq!(
        (listed(&batch).as_str(), summary.unmodelled["other_output"]),
        ("i40100a/3 i40100d/2 w402000/4", 2)
    );
}

#[test]
fn output_that_starts_like_a_comment_hides_no_record() {
    let (batch, summary) = read("I  0040100a,3\n###I  0040100d,2\n# a note\n--1-- S 00402000,4\n");
    assert_eq!(listed(&batch), "i40100a/3 i40100d/2 w402000/4");
    assert_eq!(summary.unmodelled["other_output"], 2);
    for record in [
        "core 0: 3 0x00001000 (0x00000297) x5 0x00001000",
        "0, 0x10, 0x1, \"nop\"",
        "1: system.cpu: T0 : 0x10 : op : IntAlu : ",
    ] {
        let summary = read(format!("{record}\n# a note\n## {record}\n")).1;
        assert_eq!(summary.references() + summary.unmodelled.values().sum::<u64>(), 2, "{record}");
    }
}

#[test]
fn two_records_on_a_dinero_line_are_pointed_out() {
    for (line, warned) in
        [("r a0 4 w b0 4", true), ("r a0 4 a comment", false), ("0 a0 1 b0", true), ("0 a0 4", false)]
    {
        assert_eq!(read(line).1.warnings.concat().contains("second record"), warned, "{line}");
    }
}

#[test]
fn a_lackey_log_of_several_processes_is_pointed_out() {
    let warnings =
        |pid| read(format!("==7== Lackey\nI  0040100a,3\n==00:00:01.250 {pid}== Exit\n")).1.warnings;
    assert!(warnings(7).is_empty() && warnings(8)[0].contains("mixes several processes"));
}

#[test]
fn logs_that_start_like_din_are_not_taken_for_it() {
    assert_eq!(listed(&read("3 0x00001000 (0x00000297) x 5 0x00001000\n").0), "i1000/4");
    assert_eq!(listed(&read("2 1 00100080 00000093 addi x1,x0,0\n").0), "i100080/4@0");
}

#[test]
fn gem5_fetches_once_for_each_instruction() {
    let fetches = |locations: &[&str]| {
        let lines = locations.iter().map(|at| format!("1: system.cpu: T0 : {at} : op : IntAlu : \n"));
        read(lines.collect::<String>()).1.activity.fetches
    };
    assert_eq!(fetches(&["0x10. 0", "0x10. 1", "0x10. 0", "0x10.12", "0x14. 0"]), 3);
    assert_eq!(fetches(&["0x10 @spin.part.1   ", "0x10 @spin.part.1   "]), 2);
}

#[test]
fn one_core_of_several_must_be_chosen() {
    let core = |name: &str| TraceOptions { core: Some(name.into()), ..TraceOptions::default() };
    for text in [
        "core   0: 3 0x00000010 (0x0001)\ncore   1: 3 0x00000020 (0x0001)\n",
        "0, 0x10, 0x1, \"nop\"\n1, 0x20, 0x1, \"nop\"\n",
        "5: system.cpu00: T0 : 0x10    : nop : IntAlu : \n5: system.cpu01: T0 : 0x20    : nop : IntAlu : \n",
    ] {
        assert_refused(text, "t:2: cores 0 and 1 are both in the trace; choose one with --core");
        assert_refused_with(text, &core("7"), "t: no record is of core 7; the first is of core 0");
        let (batch, summary) = read_with(text, &core("1")).unwrap();
        assert_eq!(
            (batch.references[0].address, summary.references(), summary.unmodelled["other_core"]),
            (0x20, 1, 1)
        );
    }
    assert_refused_with("r a0 4", &core("0"), "--core does not apply to t");
}

#[test]
fn numbers_that_could_be_decimal_are_not_guessed_at() {
    let text: String = (0..40).map(|index| format!("r {} 16\n", 4096 + 16 * index)).collect();
    assert_refused(&text, "t: xdin addresses are hex, but none of the first 40 has a letter");
    for (radix, first) in [(Radix::Decimal, "r1000/16 "), (Radix::Hex, "r4096/22 ")] {
        let (batch, summary) =
            read_with(&text, &TraceOptions { radix: Some(radix), ..Default::default() }).unwrap();
        assert!(listed(&batch).starts_with(first) && summary.warnings.is_empty());
    }
    assert_refused(
        "LD 10ab\n",
        "t:1: the address `10ab` is not a decimal number of at most 64 bits (--radix hex",
    );
}

#[test]
fn doubtful_columns_are_named() {
    assert_refused("0 1 4005b6\n1 0 4005c0\n", "t: din has the address in column 2, but here column 3");
    assert_refused("r 4 1f00\nw 8 1f08\n", "t: xdin has the address in column 2, but here column 3");
    for (text, warning) in [
        ("r 1000\nw 1004\n", "could be decimal"),
        ("r a0 16\n", "`16` was read as 22 bytes"),
        ("r 40a0 2000\n", "is column 3 the size?"),
        ("0 4005b6 7ffc10\n1 4005ba 7ffc18\n", "column 3 ignored"),
        ("LD 00001000\n", "read as decimal"),
    ] {
        assert!(read(text).1.warnings.concat().contains(warning), "{text}");
    }
    assert!(read("r 0x1000\nw 0x1004\n").1.warnings.is_empty());
}
