"""Check the logic estimate of `cachetuner cost` against synthesis to standard cells, and fit it again.

Each design takes up to two minutes to synthesise. A result is kept, and used again while the design's RTL is the same.
The exit status is 1 if an estimate is more than 25% off.
"""

import argparse
import csv
import hashlib
import json
import os
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from . import gates
from .tools import ROOT, TARGET, TUNER, Failure, Module, cachetuner, write_rtl, yosys_program

COEFFICIENTS = ROOT / "src" / "energy" / "logic-gates.csv"
TOLERANCE = 0.25

TINY, UNEVEN = (f"--space=testbenches/{name}.toml" for name in ["tiny", "uneven"])
FITTED = [
    f"{TINY} --set address_bits=16 --set counter_bits=12",
    f"{TINY} --set address_bits=32 --set tap_depth=16 --set autonomous=1",
    "--space spce18 --hw fast --set address_bits=32",
    "--space spce18 --hw serial --set address_bits=32",
    "--space spce18 --hw compact",
    "--space uspacs27 --hw fast --set address_bits=32",
    f"{UNEVEN} --hw serial --set address_bits=24",
]
HELD_OUT = [
    "--space spce18 --hw fast",
    "--space spce18 --unified --set address_bits=24",
    "--space spce18 --set lanes=2 --set sram_latency=2 --set address_bits=32",
    "--space spce18 --hw compact --set autonomous=1",
    "--space uspacs2187 --hw tiny",
]

# What each term should take, from the sizes of the cells. The fit moves from these only as far as the designs demand.
EXPECTED = {
    "flip_flop_bits": 9.0,
    "register_file_bits": 8.0,
    "comparator_bits": 3.0,
    "adder_bits": 6.0,
    "sram_width_bits": 2.0,
}
# Doubling a coefficient is as bad as missing one design by 7%.
STIFFNESS = 0.07**2


@dataclass
class Design:
    flags: str
    measured: int
    estimated: float
    terms: Counter[str]


def synthesise(folder: Path, binary: Path | None, flags: str) -> int:
    rtl = folder / hashlib.sha256(flags.encode()).hexdigest()[:8]
    write_rtl(rtl, binary, flags.split())
    sources = [Path(gates.__file__), *sorted(rtl.rglob("*.sv*"))]
    inputs = bytes(yosys_program()) + b"".join(path.read_bytes() for path in sources)
    kept = folder / f"{hashlib.sha256(inputs).hexdigest()}.gates"
    if not kept.exists():
        kept.write_text(str(gates.gate_equivalents(gates.synthesise(Module(rtl), hierarchy=False)[TUNER])))
    return int(kept.read_text())


def measure(folder: Path, binary: Path | None, flags: str) -> Design:
    hardware = json.loads(cachetuner(binary, ["cost", "--format=json", *flags.split()]))["hardware"]
    terms: Counter[str] = Counter()
    for part in hardware["structures"]:
        for term, count in part["logic"].items():
            # The structures differ most in the resets and multiplexers that go with each flip-flop.
            terms[f"{part['structure']}.{term}" if term == "flip_flop_bits" else term] += count
    return Design(flags, synthesise(folder, binary, flags), hardware["logic_gates"], +terms)


def estimate(design: Design, coefficients: dict[str, float]) -> float:
    return sum(count * coefficients.get(term, EXPECTED[term.split(".")[-1]]) for term, count in design.terms.items())


def fit(designs: list[Design]) -> dict[str, float]:
    """Least squares on the relative errors, by coordinate descent, with no coefficient below zero."""
    expected = {term: EXPECTED[term.split(".")[-1]] for design in designs for term in design.terms}
    found = dict(expected)
    for _ in range(2000):
        for term, start in expected.items():
            slope = STIFFNESS * (found[term] - start) / start**2
            curvature = STIFFNESS / start**2
            for design in designs:
                weight = design.terms[term] / design.measured
                slope += weight * (estimate(design, found) / design.measured - 1)
                curvature += weight**2
            found[term] = max(0.0, found[term] - slope / curvature)
    return {term: round(each, 2) for term, each in (EXPECTED | found).items()}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/fit-gates", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--refit", action="store_true", help=f"rewrite {COEFFICIENTS.relative_to(ROOT)}, and check that"
    )
    parser.add_argument("--out", type=Path, default=TARGET / "fit-gates", help="folder for the RTL and the results")
    parser.add_argument("--binary", type=Path, help="the cachetuner to use (default: build this one)")
    args = parser.parse_args()
    folder, binary = args.out.resolve(), args.binary and args.binary.resolve()
    os.chdir(ROOT)
    try:
        designs = [measure(folder, binary, flags) for flags in FITTED + HELD_OUT]
    except Failure as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    if args.refit:
        coefficients = fit(designs[: len(FITTED)])
        with COEFFICIENTS.open("w") as file:
            csv.writer(file, lineterminator="\n").writerows([("term", "gates"), *sorted(coefficients.items())])
        for design in designs:
            design.estimated = estimate(design, coefficients)

    errors = [design.estimated / design.measured - 1 for design in designs]
    print("| design | in the fit | synthesis | estimate | error |\n|---|---|---:|---:|---:|")
    for design, error in zip(designs, errors, strict=True):
        fitted = "yes" if design.flags in FITTED else "no"
        print(f"| `{design.flags}` | {fitted} | {design.measured:,} | {design.estimated:,.0f} | {error:+.1%} |")
    return int(max(map(abs, errors)) > TOLERANCE)
