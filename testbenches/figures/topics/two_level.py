"""The two-level `tiny` on uspacs2187: its choices and its closed loop."""

import statistics

from ..markdown import percent, print_table
from ..program import ROOT, TRACES, Program, Result, in_parallel, name_of

HELD_OUT = sorted((ROOT / "benches" / "programs").glob("*.xdin.zst"))
TINY = ("--space", "uspacs2187", "--hw", "tiny")
REPEATS = 10


def energy(result: Result, strategy: str) -> float:
    return float(next(row["energy_nj"] for row in result["strategies"] if row["strategy"] == strategy))


def figures(run: Result, loop: Result) -> list[float]:
    """The choice's excess, the error in L2 misses, and the tuned energy against the largest and the best fixed."""
    shares = [energy(loop, "tuner") / energy(loop, fixed) for fixed in ("largest", "best_fixed")]
    return [run["check"]["choice_excess"][0], run["check"]["miss_error"], *shares]


def print_times(runs: list[Result]) -> None:
    select = max(run["hardware"]["tuning_latency"]["select"]["cycles"] for run in runs)
    settled = sorted(run["settled_after"]["cycles"] for run in runs if run["settled_after"])
    stalls = sum(run["hardware"]["stall_cycles"] for run in runs)
    print(f"Stall cycles: {stalls:,}. A selection takes up to {select:,} cycles.")
    if settled:
        print(f"{len(settled)} choices come within 1%, after {settled[0]:,} to {settled[-1]:,} cycles.")


def measure(program: Program) -> None:
    header = ["trace", "choice above the best", "error in L2 misses", "against the largest", "against the best fixed"]
    for traces in (TRACES, HELD_OUT):
        runs = in_parallel(lambda trace: program.json("run", trace, *TINY, "--live", "largest"), traces)
        loops = in_parallel(lambda trace: program.json("tune", *[trace] * REPEATS, *TINY), traces)
        each = list(map(figures, runs, loops))
        excess, error, largest, fixed = zip(*each, strict=True)
        means = [*map(statistics.mean, (excess, error)), *map(statistics.geometric_mean, (largest, fixed))]
        rows = zip([*map(name_of, traces), "mean"], [*each, means], strict=True)
        print_table(header, ([name, *(percent(value, 1) for value in values)] for name, values in rows))
        print_times(runs)
        print(f"The promise held in {sum(loop['promise']['kept'] for loop in loops)} of {len(loops)} runs.\n")
