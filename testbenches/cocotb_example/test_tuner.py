"""A cocotb bench that checks the RTL against the model. Run it with `scripts/test cocotb`."""

import os
import random

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.runner import get_runner
from cocotb.triggers import RisingEdge

from cosim.model import Model, Role
from cosim.tools import ROOT, cachetuner, compiler_environment

SPACE = str(ROOT / "testbenches" / "tiny.toml")
CONTROL, START, STOP = 0x04, 1, 2
COEF_DATA, COUNTER_INDEX, COUNTER_LO, RESULT = 0x20, 0x24, 0x28, 1 << 19


async def scoreboard(dut, model):
    """At each edge, gives the model the inputs that the RTL sees, and compares their outputs."""
    inputs, outputs = ([s.name for s in model.signals() if s.role == role] for role in (Role.INPUT, Role.OUTPUT))
    while True:
        await RisingEdge(dut.clk_i)
        for name in inputs:
            model[name] = int(getattr(dut, name).value)
        for name in outputs if dut.rst_ni.value else []:
            assert int(getattr(dut, name).value) == model[name], f"{name} differs from the model's"
        model.tick()


async def edge_with(dut, signal):
    await RisingEdge(dut.clk_i)
    while not signal.value:
        await RisingEdge(dut.clk_i)


async def apb(dut, address, data=None):
    dut.psel_i.value, dut.paddr_i.value = 1, address
    dut.pwrite_i.value, dut.pwdata_i.value = data is not None, data or 0
    await RisingEdge(dut.clk_i)
    dut.penable_i.value = 1
    await edge_with(dut, dut.pready_o)
    dut.psel_i.value = dut.penable_i.value = 0
    return int(dut.prdata_o.value)


@cocotb.test(timeout_time=100_000, timeout_unit="step")
async def random_beats(dut):
    with Model(SPACE, "serial", os.environ["MODEL_SETTINGS"]) as model:
        for signal in model.signals():
            if signal.role == Role.INPUT:
                getattr(dut, signal.name).value = 0
        cocotb.start_soon(Clock(dut.clk_i, 2).start(start_high=False))
        checking = cocotb.start_soon(scoreboard(dut, model))
        await RisingEdge(dut.clk_i)
        dut.rst_ni.value = 1

        # The selector's coefficients start unknown, and a write past the last is refused.
        while not dut.pslverr_o.value:
            await apb(dut, COEF_DATA, random.getrandbits(20))
        await apb(dut, CONTROL, START)
        await edge_with(dut, dut.observing_o)
        for _ in range(300):
            dut.fetch_valid_i.value, dut.fetch_addr_i.value = 1, random.randrange(300)
            dut.data_valid_i.value, dut.data_addr_i.value = random.getrandbits(1), random.randrange(500)
            dut.data_write_i.value = random.getrandbits(1)
            await edge_with(dut, dut.bus_ready_o)
        dut.fetch_valid_i.value = dut.data_valid_i.value = 0
        await apb(dut, CONTROL, STOP)
        await edge_with(dut, dut.config_valid_o)

        for row in range(8):
            await apb(dut, COUNTER_INDEX, RESULT | row << 2)
            assert await apb(dut, COUNTER_LO) > 0, "every cache has some misses"
        assert model["events.fetches"] == 300
        checking.kill()


def test_the_rtl_matches_its_model_and_no_other(tmp_path, monkeypatch, capfd):
    cachetuner("rtl", "--space", SPACE, "--hw", "serial", "--out", tmp_path)
    sources = [tmp_path / name for name in (tmp_path / "cachetuner.f").read_text().split()]
    for name, value in compiler_environment().items():
        monkeypatch.setenv(name, value)
    runner = get_runner("verilator")
    runner.build(verilog_sources=sources, hdl_toplevel="cachetuner", build_dir=tmp_path / "build")

    def simulate(settings):
        runner.test("test_tuner", "cachetuner", seed=1, extra_env={"MODEL_SETTINGS": settings})

    simulate("")
    assert "TESTS=1 PASS=1" in capfd.readouterr().out
    with pytest.raises(SystemExit):
        simulate("tap_depth=4")
    assert "bus_ready_o differs from the model's" in capfd.readouterr().out
