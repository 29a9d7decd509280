"""What the tests of the RTL and the C interface share."""

import json
import os
import re
import shlex
import subprocess

from cosim.tools import ROOT, cachetuner, products

TINY = "--space testbenches/tiny.toml"


def execute(command, folder=ROOT, **options):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False, **options)


def cosim(flags, *more, **options):
    environment = {**os.environ, "CACHETUNER_BUILD": str(products())}
    return execute([ROOT / "scripts" / "cosim", *shlex.split(flags), *more], env=environment, **options)


def cycles_compared(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return int(re.fullmatch(r"PASS: (\d+) cycles compared", done.stdout.splitlines()[-1])[1])


def report(flags):
    return json.loads(cachetuner("run", "--format=json", *shlex.split(flags)))
