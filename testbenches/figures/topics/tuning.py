"""The energy of the closed loop, and the margin of its promise."""

import statistics
import tempfile
from pathlib import Path

from ..markdown import percent, print_table
from ..program import ROOT, TRACES, Program, Result, in_parallel

HELD_OUT = sorted((ROOT / "benches" / "programs").glob("*.xdin.zst"))
# A tenth of the energy and of the time that a miss has by default.
CHEAP_MISS = ["memory_access_nj=0.2", "memory_byte_nj=0.016", "memory_latency_ns=6", "memory_bytes_per_ns=20"]
# How often each trace is run, and the flags.
CASES = {
    "`tiny`": (1, ["--hw=tiny"]),
    "`tiny`, five times over": (5, ["--hw=tiny"]),
    "`tiny`, cheap miss": (1, ["--hw=tiny", *(f"--set={setting}" for setting in CHEAP_MISS)]),
    "`compact`": (1, ["--hw=compact"]),
    "`fast`": (1, ["--hw=fast"]),
}
SPCE18 = """line = [16, 32, 64]
cache = [{ size = "2k", ways = 1 }, { size = "4k", ways = [1, 2] }, { size = "8k", ways = [1, 2, 4] }]
"""
POLICIES = [
    'policy = "lru"',
    'policy = "fifo"',
    'policy = "plru"',
    'policy = "random"',
    "write_allocate = false",
    'prefetch = "tagged"',
]
# The bytes of code in each loop, and its fetches. The first draws the tuner away from home. The second is a little larger
# than home, so it always misses there under LRU, and far less often under random replacement.
LOOPS = [(256, 1_000_000), (10_240, 3_000_000)]


def on_each(program: Program, traces: list[Path], times: int, flags: list[str]) -> list[Result]:
    return in_parallel(lambda trace: program.json("tune", *[trace] * times, *flags), traces)


def mean_and_worst(runs: list[Result], baseline: str = "home") -> str:
    shares = [run["against"][baseline]["share"] for run in runs]
    return f"{percent(statistics.geometric_mean(shares))}, {percent(max(shares), 0)}"


def best_fixed(runs: list[Result]) -> str:
    shares = [run["against"]["home"]["share"] / run["against"]["best_fixed"]["share"] for run in runs]
    return percent(statistics.geometric_mean(shares))


def least_margin(runs: list[Result]) -> str:
    return f"{min(run['promise']['least_margin_nj'] for run in runs) / 1000:,.1f}"


def measure(program: Program) -> None:
    def case(name: str) -> list[object]:
        fitted, held_out = (on_each(program, traces, *CASES[name]) for traces in (TRACES, HELD_OUT))
        cells = [cell for runs in (fitted, held_out) for cell in (best_fixed(runs), mean_and_worst(runs))]
        return [name, *cells, least_margin(fitted + held_out)]

    header = ["tuner", "benchmarks: best fixed", "tuned", "held out: best fixed", "tuned", "least margin, µJ"]
    print_table(header, map(case, CASES))

    with tempfile.TemporaryDirectory() as folder:
        space, loops = Path(folder) / "space.toml", Path(folder) / "loops.xdin"
        loops.write_text(
            "".join(f"i {0x10000 + 4 * step % size:x} 4\n" for size, steps in LOOPS for step in range(steps))
        )

        def policy(key: str) -> list[object]:
            space.write_text(f"{key}\n{SPCE18}")
            *runs, made = on_each(program, [*TRACES, *HELD_OUT, loops], 1, ["--hw=tiny", f"--space={space}"])
            share = percent(made["against"]["home"]["share"], 0)
            return [f"`{key}`", mean_and_worst(runs), least_margin(runs), share, least_margin([made])]

        header = ["live cache", "programs: tuned", "least margin, µJ", "loops: tuned", "least margin, µJ"]
        print_table(header, map(policy, POLICIES))
