"""The time-shared tuner's RTL equals the model, in the closed loop and under random traffic."""

import json
import shlex

import pytest
from support import cosim, cycles_compared

from cosim.tools import cachetuner

# The start of a program in which each design switches.
DESIGNS = {
    "split": ("60k", "benches/traces/lua.xdin.zst"),
    "unlike sides": ("30k", "benches/traces/sqlite.xdin.zst --space testbenches/unlike-sides.toml"),
    "unified": ("60k", "benches/traces/lua.xdin.zst --unified --set stacks=8 --set address_bits=40"),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_lockstep(name):
    limit, design = DESIGNS[name]
    flags = f"{design} --hw tiny --limit {limit}"
    alone = json.loads(cachetuner("tune", *shlex.split(flags), "--format", "json"))
    tuner = next(row for row in alone["strategies"] if row["strategy"] == "tuner")
    assert tuner["reconfigurations"] > 0
    assert cycles_compared(cosim(f"{flags} --random 60k --quick")) > 90_000
    assert cycles_compared(cosim(f"{design} --hw tiny --limit 1k --random 30k --seed 2 --quick", "+pins_only")) > 30_000


def test_lockstep_where_an_excluded_shape_is_scored_twice():
    assert cycles_compared(cosim("sample:sort --hw tiny --limit 5k --random 20k --quick")) > 20_000
