"""Clocks, memory and tables."""

import os
import platform
import sys
import time
from pathlib import Path

import numpy as np

import wavematch as wm
from wavematch import _core


def timed(work, seconds=1.0):
    """Return the median time of `work`, repeated for about `seconds`, and its last result."""
    times = []
    while sum(times) < seconds:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def geometric_mean(values):
    return float(np.exp(np.mean(np.log(list(values)))))


def _proc_field(path, name):
    lines = Path(path).read_text().splitlines() if Path(path).exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith(name)), None)


def peak_megabytes():
    """Return the most memory that this process has held."""
    if field := _proc_field("/proc/self/status", "VmHWM"):
        return int(field.split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def machine():
    processor = _proc_field("/proc/cpuinfo", "model name") or platform.processor()
    return (
        f"wavematch {wm.__version__} on {processor}, {os.cpu_count()} cores, "
        f"{_core.instruction_sets()[0]}, Python {platform.python_version()}, NumPy {np.__version__}"
    )


def print_table(title, rows):
    def cell(value):
        if not isinstance(value, float):
            return str(value)
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"

    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = [names, *([cell(row.get(name, "")) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    print(f"\n{title}")
    for first, *rest in cells:
        print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ", flush=True)
