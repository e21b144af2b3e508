"""Write known records and targets in a random mix of styles, and judge how they are read.

    python bench/tables.py --count 20000 --seed 1
    python bench/tables.py --seed 1 --show 123      # the start of one file, and its outcome

Each file is read with only the options that it leaves open, and again with each option that it
settles set wrongly, which must be refused. So must a file that is damaged on purpose.
"""

import argparse
import random
import re
import sys
from collections import Counter

import numpy as np

import wavematch as wm
from tablegen.records import record_case
from tablegen.style import Style
from tablegen.targets import target_case
from wavematch.formats.records import parse_records
from wavematch.formats.targets import parse_target

FAULTS = ("misread", "contradiction accepted", "damage accepted", "refused without a way out")
_WAY_OUT = re.compile(
    r"\b(Give|give|Correct|correct|Restore|restore|Save|Convert|Name|Use|remove)\b"
)


def make(seed, number):
    style = Style(random.Random(f"{seed} {number}"))
    return (record_case if style.chance(0.6) else target_case)(style)


def is_right(case, options):
    truth = case.truth
    if case.kind == "record":
        records = parse_records(case.name, case.data, **options)
        pairs = [([each.acc for each in records], truth["acc"]), (records[0].dt, truth["dt"])]
    else:
        target = parse_target(case.name, case.data, **options)
        pairs = [
            (target.periods, truth["periods"]),
            (np.atleast_2d(target.psa), truth["psa"]),
            (np.atleast_1d(target.damping), truth["dampings"]),
            ([] if target.scatter is None else target.scatter, truth.get("scatter", [])),
        ]
    return all(np.shape(a) == np.shape(b) and np.allclose(a, b, 1e-6, 0) for a, b in pairs)


def attempt(case, options):
    """Return whether the file is read rightly, or the message of its refusal."""
    try:
        return is_right(case, options)
    except wm.WavematchError as error:
        return str(error)


def judge(case):
    """Return the outcome, and the first refusal or the option at fault."""
    first = result = attempt(case, case.options)
    if isinstance(first, str) and not _WAY_OUT.search(first):
        return "refused without a way out", first
    if case.damaged:
        return ("damage refused", first) if isinstance(first, str) else ("damage accepted", "")
    options = dict(case.options)
    while isinstance(result, str):
        asked = [name for name in case.more if f"{name}=" in result and name not in options]
        if not asked:
            return "refused", first
        options[asked[0]] = case.more[asked[0]]
        result = attempt(case, options)
    if not result:
        return "misread", ""
    if isinstance(first, str):
        return "read with the option that was asked for", first
    for name, wrong in case.stated.items():
        if not isinstance(attempt(case, case.options | {name: wrong}), str):
            return "contradiction accepted", name
    return "read", ""


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", type=int, nargs="+", metavar="NUMBER")
    args = parser.parse_args()
    outcomes = Counter()
    for number in args.show or range(args.count):
        case = make(args.seed, number)
        outcome, detail = judge(case)
        outcomes[outcome] += 1
        if args.show:
            print(case.data[:600].decode(errors="replace"), case.options, sep="\n")
        if args.show or outcome not in ("read", "damage refused"):
            print(f"{number}: {outcome}: {detail}")
    sound = outcomes.total() - outcomes["damage refused"] - outcomes["damage accepted"]
    for outcome in dict.fromkeys([*sorted(outcomes), *FAULTS]):
        print(f"{outcomes[outcome]:7,} {outcome}")
    print(f"{outcomes['read'] / max(sound, 1):.2%} of the {sound:,} sound files are read at once")
    return any(outcomes[fault] for fault in FAULTS) or outcomes["read"] < 0.98 * sound


if __name__ == "__main__":
    sys.exit(main())
