"""Time `wavematch match`, with its figure and page, as a whole process against another version.

    python bench/command.py OTHER [--record FILE]

OTHER is a folder that holds the other `wavematch` package, such as its wheel unpacked. The two
take turns, so that both meet the same machine.
"""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import wavematch as wm

TARGET = ["--target", "asce7:sds=1,sd1=0.6,tl=8,level=mcer", "--periods", "0.05", "5"]


def seconds(package: Path, record: Path, out: Path) -> tuple[float, float]:
    """Return the time on the clock and, except on Windows, on the processor."""
    command = [sys.executable, "-m", "wavematch", "match", str(record), *TARGET, "--out", str(out)]
    # Installed packages are compiled, so the first run must be free to compile these.
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONDONTWRITEBYTECODE": ""}
    start, used = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    spent = time.perf_counter() - start, sum(os.times()[2:4]) - used
    if done.returncode > 1 or not (any(out.glob("*.png")) and any(out.glob("*.html"))):
        sys.exit(f"{package} made no figure or no page:\n{done.stderr}")
    return spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--record", type=Path, help="default: a synthetic one")
    parser.add_argument("--repeats", type=int, default=7)
    args = parser.parse_args()
    if not (args.other / "wavematch" / "__init__.py").exists():
        sys.exit(f"{args.other} holds no package called wavematch.")
    packages = {"other": args.other.resolve(), "this": Path(wm.__file__).parents[1]}
    with tempfile.TemporaryDirectory() as folder:
        record = args.record or Path(folder, "seed.AT2")
        if args.record is None:
            wm.write_record(wm.synthetic_record(), record)
        rounds = [
            [seconds(path, record, Path(folder, f"{name}{n}")) for name, path in packages.items()]
            for n in range(1 + args.repeats)
        ][1:]
    for column, clock in enumerate(("wall clock", "processor")):
        other, this = (statistics.median(each[n][column] for each in rounds) for n in (0, 1))
        if this:
            print(f"{clock}: {other:.2f} s against {this:.2f} s here; ratio {other / this:.2f}")


if __name__ == "__main__":
    main()
