"""Faults are seeded into the RTL, and lockstep must catch each of them on the small designs."""

import re
from typing import NamedTuple

import pytest
from support import cosim, cycles_compared

from cosim.seeding import Fault, seed
from cosim.suite import PASSES, SMALL_DESIGNS


class Seeded(NamedTuple):
    file: str
    right: str
    wrong: str
    # The signal that differs first, or the assertion that fails first.
    shows_in: str
    stimulus: str = "random"
    design: str = "split"
    # More flags, such as the seed of a run that meets a rare case.
    flags: tuple[str, ...] = ()


SELECTOR, SCORER, MULTIPLIER = (f"selector/ct_{name}.sv" for name in ("selector", "scorer", "multiplier"))
BANK, RAM = "cells/ct_counter_bank.sv", "cells/ct_counter_ram.sv"
CREDIT = "autonomous/ct_credit.sv"
ANY_COUNTER = r"events\..*|.*\.(misses|writebacks)\..*"

# fmt: off
FAULTS = {
    # Only large counts show these.
    "COUNTER_HI reads 0": Seeded("ct_registers.sv", "count[63:32]", "32'd0", "prdata_o", "preloaded"),
    "COUNTER_LO loses its top bit": Seeded("ct_registers.sv", "count[31:0]", "count[30:0]", "prdata_o", "preloaded"),
    "event counters wrap at 2^20": Seeded(
        BANK, "count_q[counter] + 1'b1", "(count_q[counter] + 1'b1) & 'hfffff", ANY_COUNTER, "preloaded"),
    "result counters wrap at 2^20": Seeded(
        RAM, "add(word, operand_carry)", "add(word, operand_carry) & (('h100000 >> LowBits) - 1)",
        r".*\.sum_word_q", "preloaded"),
    "a result counter does not saturate": Seeded(
        RAM, "{Width{word[WordBits-1]}}", "'0", r"ReadsTheCount", "preloaded"),
    "event counters do not saturate": Seeded(BANK, "&count_q[counter]", "1'b0", ANY_COUNTER, "preloaded"),
    "the multiplier's operand has 20 bits": Seeded(
        MULTIPLIER, "operand_q <= @operand_i@", "operand_i & 'hfffff", r".*\.operand_q", "preloaded"),
    "a term has 64 bits": Seeded(SCORER, "low_q + @SumBits'(term)@", "64'(term)", r".*\.low_q", "preloaded"),
    "energy times delay loses its carry": Seeded(
        SCORER, "{1'b0, high_q} + (low_q[0] ? {1'b0, energy_q} : '0)", "64'(high_q + (low_q[0] ? energy_q : '0))",
        r".*\.high_q", "preloaded"),

    # Only values at a boundary show these.
    "WINDOW drops its top byte": Seeded(
        "ct_registers.sv", "window_q <= @pwdata_i@", "pwdata_i[23:0]", r"registers\.window_q"),
    "the window ignores its top byte": Seeded(
        "ct_control.sv", "window_q[31:2] == '0", "window_q[23:2] == '0", r"observing_o|control\..*"),
    "the window ends late": Seeded(
        "ct_control.sv", "window_q[1:0] <= spent", "window_q[1:0] < spent", r"observing_o|control\..*"),
    "the miss limit uses >=": Seeded(SCORER, "SumBits'(term) > low_q", "SumBits'(term) >= low_q", r".*\.excluded_q"),
    "a tie goes to the later configuration": Seeded(SELECTOR,
        "score_i.low < best_q.low", "score_i.low <= best_q.low", r".*\.better_q"),
    "a coefficient can be written past the last": Seeded(
        "ct_registers.sv", "coef_index_q < 20'(Coefficients)", "coef_index_q <= 20'(Coefficients)", "pslverr_o"),
    "a counter's number has 8 bits": Seeded(
        "ct_counter_port.sv", "counter_i.number == 19'(number)", "counter_i.number[7:0] == 8'(number)", r".*\.count_q"),
    "an address one bit too wide passes": Seeded(
        "ct_tap.sv", "data_addr_i >> AddressBits", "data_addr_i >> (AddressBits + 1)", r"lost_q|events\..*"),

    # Software's commands at awkward times show these.
    "the selector follows MODE while it runs": Seeded(
        SELECTOR, "if (@start_i || launch_i@) begin", "start_i || launch_i || busy_o", r"selector\..*"),
    "CHOICE shows provisional picks": Seeded(
        "ct_core.sv", "= @unfinished_q@ ? '0", "1'b0", "prdata_o"),
    "a stop during CLEAR is lost": Seeded(
        "ct_control.sv", "last_row) state_d = @stopping_q || command_i.stop@", "1'b0", r"observing_o|control\..*"),
    "an unsound result is committed": Seeded(
        SELECTOR, "CommitSound && @sound_i@", "1'b1", r"config.*", flags=("--seed=6",)),

    # Only a random start shows a missing reset.
    "the interrupt has no reset": Seeded(
        "ct_registers.sv", "irq_q           <= @1'b0@;\n      waited_q", "irq_q", "irq_o|prdata_o", "pins-only"),

    # Assertions are on.
    "a full tap takes a beat": Seeded("ct_tap.sv", "taken && |keep && !full", "taken && |keep", "NoPushWhenFull",
        design="two-beats"),
    "the scorer overruns the multiplier": Seeded(SCORER, "Count && @ready@", "1'b1", "LoadsOnlyWhenReady"),

    # The engines.
    "a split beat counts as a reference": Seeded("ct_tap.sv", "!fetch_split_i", "1'b1", r"events\.fetches|.*_q"),
    "a FIFO skips its last word": Seeded(
        "cells/ct_fifo.sv", "PointerBits'(Depth - 1)", "PointerBits'(Depth - 2)", r".*tail_q"),
    "a stack's state is not bypassed": Seeded(
        "spce/ct_age_store.sv", "if (@same_stack[recent]@) state_d", "1'b0", r"spce\..*"),
    "a tag's top bit is not compared": Seeded(
        "spce/ct_age_store.sv", "read_tags[lane] ^ tag_of(arriving)", "(read_tags[lane] ^ tag_of(arriving)) << 1 >> 1",
        r"spce\..*"),
    "a read overtakes the scrubber": Seeded(RAM, "read_exists_i && in_flight", "1'b0", r".*_q"),
    "labels are not bypassed": Seeded(
        "uspacs/ct_l2_store.sv", "if (@copy_valid[copy]@ && set_of", "1'b0", r".*labels_.*", design="two-beats"),
    "the last bucket is not cleared": Seeded(
        "uspacs/ct_sequencer.sv", "int'(clear_row_i) < Buckets", "int'(clear_row_i) < Buckets - 1", r"uspacs\..*",
        design="two-beats"),
    "an evicted line stays dirty": Seeded(
        "uspacs/ct_l2_update.sv", "entry_i.dirty[Cache] & ~moves[cache_ways(Unit, Cache)-1]", "entry_i.dirty[Cache]",
        r"uspacs\..*", design="two-beats"),

    # The autonomous mode.
    "a request does not wait for its acknowledgement": Seeded(
        "ct_config.sv", "pending_q && !acknowledge_i", "1'b0", "reconfig_req_o", design="autonomous"),
    "a switch ignores its cost": Seeded(
        "autonomous/ct_advantage.sv", "(CostBits - 1)'(refills_q) << RefillShift", "'0", r".*\.leader_wins_q",
        design="autonomous"),
    "it wakes a period late": Seeded(
        "autonomous/ct_credit.sv", "periods >= signed'({1'b0, pace_i.wake.periods})",
        "periods > signed'({1'b0, pace_i.wake.periods})",
        r"asleep_o|control\..*", design="autonomous"),
    "the count of misses wraps": Seeded(CREDIT, "!misses_q[15]", "1'b1", r"credit\.misses_q", design="autonomous"),
    "the surge limit has 12 bits": Seeded(
        CREDIT, "18'({misses_q, 1'b0}) + 18'(pace_i.wake.surge)", "({misses_q, 1'b0} + pace_i.wake.surge) & 'hfff",
        r"credit\.limit_q", design="autonomous"),
    "a lost beat does not end the proofs": Seeded(
        "autonomous/ct_audit.sv", "!gap_i", "1'b1", r"audit\.proving_q", design="autonomous"),

    # Only a sleep that scrambles the gated domain shows these.
    "the advantages lose power": Seeded(
        "ct_core.sv", "'{sleep: @1'b0@", "asleep_o", r".*_o", "pins-only", "autonomous"),
    "the gated domain is not isolated": Seeded(
        "ct_core.sv", "@isolated@ ? '0 : unisolated_observed", "1'b0", r".*_o", "pins-only", "autonomous"),
}
# fmt: on


def on_one_worker(design):
    return pytest.mark.xdist_group(f"faults in {design}")


@pytest.fixture(scope="module")
def seeded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    seed([Fault.at(*fault[:3]) for fault in FAULTS.values()], folder)
    return folder


def lockstep(design, stimulus, *more):
    flags, plusargs = PASSES[stimulus]
    return cosim(flags, *SMALL_DESIGNS[design].design.flags(), *plusargs, "--quick", *more)


def last_value(vcd, signal, cycle):
    """Of a signal in a waveform that ends with that cycle."""
    header, changes = vcd.read_text().split("$enddefinitions")
    scopes, code = [], None
    for words in map(str.split, header.splitlines()):
        if words[:1] == ["$scope"]:
            scopes.append(words[2])
        elif words[:1] == ["$upscope"]:
            scopes.pop()
        elif words[:1] == ["$var"] and ".".join([*scopes[1:], words[4]]) == signal:
            code = re.escape(words[3])
    assert changes.split()[-1] == f"#{2 * cycle + 2}"
    return int("".join(re.findall(rf"^(?:b([01]+) |([01])){code}$", changes, re.MULTILINE)[-1]), 2)


@pytest.mark.parametrize(
    "design",
    [pytest.param(one, marks=on_one_worker(one)) for one in sorted({fault.design for fault in FAULTS.values()})],
)
def test_the_copy_passes_with_no_fault_on(design, seeded):
    assert cycles_compared(lockstep(design, "preloaded", "--rtl", seeded)) > 40_000


@pytest.mark.parametrize("name", [pytest.param(name, marks=on_one_worker(FAULTS[name].design)) for name in FAULTS])
def test_a_fault_is_caught_and_shows_in_the_waveforms(name, seeded, tmp_path):
    fault, number = FAULTS[name], list(FAULTS).index(name)
    done = lockstep(
        fault.design, fault.stimulus, "--rtl", seeded, "--waves", tmp_path, f"+fault={number}", *fault.flags
    )
    assert done.returncode == 3, done.stdout + done.stderr
    verdict = re.match(r"FAIL at cycle (\d+): (\S+): model (\w+), RTL (\w+) ", done.stdout.splitlines()[-1])
    if not verdict:
        assert "as an assertion does" in done.stdout.splitlines()[-1]
        assert re.fullmatch(fault.shows_in, re.search(r"Assertion failed in \S+\.(\w+):", done.stdout)[1])
        assert (tmp_path / "model.vcd").exists() and (tmp_path / "rtl.vcd").exists()
        return
    cycle, signal, model, rtl = int(verdict[1]), verdict[2], int(verdict[3], 16), int(verdict[4], 16)
    assert re.fullmatch(fault.shows_in, signal)
    assert model != rtl
    assert [last_value(tmp_path / file, signal, cycle) for file in ("model.vcd", "rtl.vcd")] == [model, rtl]
