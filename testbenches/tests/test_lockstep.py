"""The RTL equals the model in every cycle. A design costs a build, so each combines many settings."""

import lzma
import re

import pytest
from support import TINY, cosim, cycles_compared, report

from cosim.tools import ROOT


def settings(**values):
    return " ".join(f"--set {key}={value}" for key, value in values.items())


SORT = "sample:sort --limit 30k"
MATMUL = "sample:matmul --limit 30k"
TIMED = (
    "testbenches/traces/bus.vcd.xz --bus-clock clk --fetch-bus valid=instr_req,address=instr_addr,bytes=4 "
    "--data-bus valid=data_req,ready=data_gnt,address=data_addr,write=data_we,bytes=4"
)
UPSETS = "--reset-after 7k --random 50k"

# For each design: the flags of run, those that only vectors has, and what must happen in the run.
DESIGNS = {
    "--space uspacs2187": [
        ("sample:sort --limit 10k --max-size 24k", "", set()),
    ],
    "--space spce18 --hw fast": [
        ("sample:sort", UPSETS, set()),
        (f"{MATMUL} --objective time --max-size 4k --set clock_ratio=3", "", set()),
        (f"{MATMUL} --objective energy-delay --max-miss-rate 2% --set cpi=1.5", "", set()),
        (f"{SORT} --max-miss-rate 0% --no-check --tap drop", "", set()),
        (TIMED, "--reset-after 100", set()),
    ],
    "--space spce18 --hw serial": [
        (MATMUL, UPSETS, {"stall"}),
        (f"{MATMUL} --tap drop", "--reset-after 7k", {"dropped"}),
    ],
    "--space spce45 --unified "
    + settings(stacks=1, depth=13, lanes=3, sram_latency=3, counter_bits=9, address_bits=20): [
        ("sample:matmul --limit 10k", UPSETS, {"stall", "stack_overflow", "counter_saturated", "wide_address"}),
    ],
    "--space spce18 " + settings(sample=4, sample_period=700, depth=2, sram_latency=2, tap_depth=1, address_bits=32): [
        (MATMUL, UPSETS, {"stall", "sampled", "stack_overflow"}),
    ],
    "--space uspacs27 --hw serial " + settings(sram_latency=2, queue_depth=7, tap_depth=3, counter_bits=64): [
        (f"{MATMUL} --objective energy-delay", UPSETS, {"stall"}),
        (f"{SORT} --tap drop --objective time --max-miss-rate 5%", "", {"dropped"}),
    ],
    "--space testbenches/uneven.toml "
    + settings(stacks=4, depth=5, lanes=2, l2_lanes=2, l2_depth=6, stamp_bits=2, sample=2, sample_period=0)
    + " "
    + settings(counter_bits=7, address_bits=24): [
        (
            SORT,
            UPSETS,
            {"stack_overflow", "l2_overflow", "stamp_exhausted", "counter_saturated", "wide_address", "sampled"},
        ),
    ],
}


def runs():
    for number, (design, cases) in enumerate(DESIGNS.items()):
        for case, (run, upsets, events) in enumerate(cases):
            one_build = pytest.mark.xdist_group(f"design{number}")
            yield pytest.param(f"{run} {design}", upsets, events, marks=one_build, id=f"{number}-{case}")


@pytest.mark.parametrize(("flags", "upsets", "events"), list(runs()))
def test_lockstep(flags, upsets, events):
    alone = report(flags)
    happened = {reason["cause"] for reason in alone["inexact"]}
    assert events <= happened | ({"stall"} if alone["hardware"]["stall_cycles"] else set())
    assert cycles_compared(cosim(f"{flags} {upsets}")) > alone["hardware"]["cycles"]


@pytest.mark.xdist_group("design1")
class TestScript:
    def test_a_piped_trace_takes_the_flags_of_run_and_needs_no_new_build(self, tmp_path):
        from_file = cycles_compared(cosim("sample:sort --limit 2k"))
        text = lzma.decompress((ROOT / "testbenches/traces/sort.lackey.xz").read_bytes()).decode()
        flags = "--limit 2k - --format json --all --set cpi=1 --vcd-window -5..5 --vcd"
        piped = cosim(flags, tmp_path / "run.vcd", input=text)
        assert (cycles_compared(piped), piped.stderr) == (from_file, "")
        assert "$enddefinitions" in (tmp_path / "run.vcd").read_text()

    @pytest.mark.parametrize(
        ("flags", "status", "message"),
        [
            ("", 2, "give a trace"),
            ("no-such-file", 1, "no-such-file"),
            ("sample:sort --set lanes=0", 2, "lanes must be"),
            ("sample:sort --tpa drop", 2, "--tpa"),
            ("sample:sort --rtl docs", 1, "holds none of the files"),
        ],
    )
    def test_bad_input_gives_no_verdict(self, flags, status, message):
        done = cosim(flags)
        assert (done.returncode, done.stdout) == (status, "") and message in done.stderr

    def test_a_trace_that_breaks_late_does_not_pass(self):
        done = cosim("-", input="2 1000\n" * 100_000 + "nonsense\n")
        assert (done.returncode, done.stdout) == (1, "") and "ended early" in done.stderr


def test_all_nets_are_written_from_the_cycle_asked_for(tmp_path):
    cycles_compared(cosim(f"sample:sort --limit 500 {TINY} --all-nets 300 --waves", tmp_path))
    text = (tmp_path / "rtl-nets.vcd").read_text()
    assert " engine_busy " in text and re.search(r"^#\d+", text, re.MULTILINE)[0] == "#600"


def test_the_rtl_can_be_timed_alone():
    flags = f"sample:sort --limit 20k {TINY}"
    done = cosim(f"{flags} --time-rtl")
    cycles = int(re.fullmatch(r"RTL alone: (\d+) cycles in [\d.]+ s of CPU time, \d+ cycles/s\n", done.stdout)[1])
    assert 0 < cycles - report(flags)["hardware"]["cycles"] < 1000
