"""Time wavematch beside its peers, with the accuracy of each beside its time.

    python bench/run.py                       generated records
    python bench/run.py FOLDER                every record, and every pair, in a folder
    python bench/run.py FOLDER --headline     the README's 16 cases, and the folder's pairs

It prints tables, and writes results.json and results.png. Peers that are not installed are left
out; `pip install ".[bench]"` brings them. Compare times only within one run.

With --against, matches also take turns with those of another build. For commit 39437b1:

    git worktree add ../earlier 39437b1
    pip install --no-deps --target ../earlier-site ../earlier
    python bench/run.py FOLDER --headline --against ../earlier-site
"""

import argparse
import json
import os
from pathlib import Path

SECTIONS = ("match", "pairs", "turns", "spectrum", "jacobian", "profile", "threads", "growth")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--headline", action="store_true")
    parser.add_argument("--against", type=Path, help="a folder that holds another build")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--threads", type=int, default=1, help="for every program alike")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--out", type=Path, default=Path("bench-results"))
    args = parser.parse_args()
    if args.headline and not args.folder:
        parser.error("--headline needs the folder that holds the records")
    if args.against and not any(args.against.glob("wavematch/_core.*[od]")):
        parser.error(f"{args.against} holds no wavematch package with its compiled core")
    # The peers' libraries read these as they load, so the imports come after.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = str(args.threads)
    from harness import cases, chart, growth, kernels, matching, measuring, profile, threads, turns

    setting = cases.Setting(
        args.folder, args.headline, args.threads, not args.no_peers, args.against
    )
    sections = {
        "match": matching.singles,
        "pairs": matching.pairs,
        "turns": turns.against_other_build,
        "spectrum": kernels.spectrum,
        "jacobian": kernels.jacobian,
        "profile": profile.shares,
        "threads": threads.throughput,
        "growth": growth.tables,
    }
    results = {"version": 1, "machine": measuring.machine(), "threads": args.threads, "tables": {}}
    print(results["machine"], f"threads: {args.threads}", sep="\n")
    for name in args.only:
        for title, rows in sections[name](setting):
            measuring.print_table(title, rows)
            results["tables"][title] = rows
    args.out.mkdir(parents=True, exist_ok=True)
    (args.out / "results.json").write_text(json.dumps(results, indent=1))
    chart.draw(results["tables"], args.out / "results.png")
    print(f"\nWrote results.json and results.png in {args.out}")


if __name__ == "__main__":
    main()
