"""The time that `tune` takes with `tiny`, against one run of Dinero IV; this needs --dinero."""

import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from ..markdown import print_table
from ..program import TRACES, Program

# The largest caches of spce18.
HOME = [word for side in "id" for word in f"-l1-{side}size 8k -l1-{side}bsize 64 -l1-{side}assoc 4".split()]


def seconds(command: list[str | Path], trace: Path) -> float:
    """The least of three, by the wall clock."""

    def once() -> float:
        with trace.open() as text:
            start = time.perf_counter()
            subprocess.run(command, stdin=text, stdout=subprocess.DEVNULL, check=True)
            return time.perf_counter() - start

    return min(once() for _ in range(3))


def measure(program: Program) -> None:
    if not program.dinero:
        print("This was not measured, since there is no --dinero.")
        return
    ratios: dict[str, list[float]] = {"1": [], "2": []}
    with tempfile.TemporaryDirectory() as folder:
        for packed in TRACES:
            trace = Path(folder) / packed.stem
            program.text("trace", packed, "--output", trace)
            baseline = seconds([program.dinero, "-informat", "D", *HOME], trace)
            for threads, each in ratios.items():
                each.append(
                    seconds([program.binary, "tune", trace, "--hw=tiny", f"--threads={threads}"], trace) / baseline
                )
    rows = ([threads, *(f"{of(each):.2f}" for of in (geometric_mean, min, max))] for threads, each in ratios.items())
    print_table(["threads", "geometric mean", "lowest", "highest"], rows)
