"""The lockstep bench catches faults. All are seeded into one copy of the RTL, and +fault=N turns one on."""

import re
import shutil
from typing import NamedTuple

import pytest
from support import cosim, cycles_compared

from cosim.tools import ROOT

pytestmark = pytest.mark.xdist_group("faults")

RUN = "sample:sort --limit 20k --space uspacs27 --random 30k"
SWITCH = """
  function automatic int chosen_fault();
    int number;
    return $value$plusargs("fault=%d", number) != 0 ? number : -1;
  endfunction
  int fault = chosen_fault();
endpackage
"""


class Fault(NamedTuple):
    file: str
    right: str
    wrong: str
    # Where it shows first; empty if an assertion is quicker.
    signal: str


FAULTS = {
    "counter wraps early": Fault("cells/ct_counter_bank.sv", "&count_q[counter]", "count_q[counter][9]", r"\w+\..*"),
    "fifo skips its last word": Fault(
        "cells/ct_fifo.sv", "PointerBits'(Depth - 1)", "PointerBits'(Depth - 2)", r".*tail_q"
    ),
    "full tap takes a beat": Fault("ct_tap.sv", "taken && |keep && !full", "taken && |keep", ""),
    "split beat counts as a reference": Fault("ct_tap.sv", "!fetch_split_i", "1'b1", r"events\.fetches"),
    "write-back bypass is missing": Fault(
        "spce/ct_stack_store.sv", "written_address[age] == arriving", "1'b0", r".*entr.*"
    ),
    "labels are not cleared": Fault("uspacs/ct_l2_store.sv", "int'(clear_row_i) < Sets", "1'b0", r".*l2_analysis\..*"),
    "bucket hazard is ignored": Fault(
        "uspacs/ct_l2_store.sv", "bucket(back_line_i) == bucket(line_i)", "1'b0", r".*(sequencer|l2_store)\..*"
    ),
    "evicted line stays dirty": Fault(
        "uspacs/ct_l2_update.sv", "dirty[Cache] & ~moves[LastWay]", "dirty[Cache]", r".*l2_analysis\..*"
    ),
    "selector keeps the worst": Fault("ct_selector.sv", "low_q < best_low_q", "low_q > best_low_q", r"selector\..*"),
    "window ends late": Fault(
        "ct_control.sv", "window_q[1:0] <= references_i", "window_q[1:0] < references_i", r"observing_o|control\..*"
    ),
}


@pytest.fixture(scope="module")
def seeded(tmp_path_factory):
    copy = shutil.copytree(ROOT / "rtl_ref", tmp_path_factory.mktemp("faults") / "rtl")

    def replace(file, old, new):
        text = (copy / file).read_text()
        assert text.count(old) == 1, f"{file} should have `{old}` once"
        (copy / file).write_text(text.replace(old, new))

    replace("ct_pkg.sv", "endpackage\n", SWITCH)
    for number, fault in enumerate(FAULTS.values()):
        replace(fault.file, fault.right, f"(ct_pkg::fault == {number} ? ({fault.wrong}) : ({fault.right}))")
    return copy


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


def test_the_copy_passes_with_no_fault_on(seeded):
    assert cycles_compared(cosim(RUN, "--rtl", seeded)) > 50_000


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_caught_and_shows_in_the_waveforms(name, seeded, tmp_path):
    done = cosim(RUN, "--rtl", seeded, "--waves", tmp_path, f"+fault={list(FAULTS).index(name)}")
    assert done.returncode == 3, done.stdout + done.stderr
    if not FAULTS[name].signal:
        assert "push into a full FIFO" in done.stdout and done.stdout.splitlines()[-1].startswith("FAIL at cycle")
        assert (tmp_path / "model.vcd").exists() and (tmp_path / "rtl.vcd").exists()
        return
    verdict = re.match(r"FAIL at cycle (\d+): (\S+): model (\w+), RTL (\w+) ", done.stdout.splitlines()[-1])
    cycle, signal, model, rtl = int(verdict[1]), verdict[2], int(verdict[3], 16), int(verdict[4], 16)
    assert re.fullmatch(FAULTS[name].signal, signal)
    assert model != rtl
    assert [last_value(tmp_path / file, signal, cycle) for file in ("model.vcd", "rtl.vcd")] == [model, rtl]
