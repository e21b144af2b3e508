"""Write known records and targets in a random mix of styles, and judge how they are read.

    python bench/tables.py --count 20000 --seed 1
    python bench/tables.py --seed 1 --show 123      # the start of one file, and its outcome

Each file is read with only the options that it leaves open, and again with each option that it
settles set wrongly, which must be refused. So must a file that is damaged on purpose.
"""

import argparse
import sys
from collections import Counter

from tablegen.judge import FAULTS, judge, make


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
