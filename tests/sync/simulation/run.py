#!/usr/bin/python3
"""Runs seeded histories of edits and syncs against $FOCAL, and lists the failures by kind.

To replay a failure: run.py --seeds 17 --keep FOLDER vcard-csv
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

# As a script, this folder comes first in the path, where its modules would hide installed ones.
TESTS = Path(__file__).resolve().parents[2]
sys.path[:1] = [str(TESTS / "sync"), str(TESTS / "support")]

from simulation.history import CONFIGURATIONS, play  # noqa: E402


def seed_range(text):
    first, _, end = text.partition(":")
    return range(int(first), int(end or int(first) + 1))


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=seed_range, default="0:1000", help="N, or FIRST:END")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a folder for each history's files and log")
    parser.add_argument("--verbose", action="store_true", help="describe each fault")
    parser.add_argument("configurations", nargs="*", help=", ".join(CONFIGURATIONS))
    arguments = parser.parse_args()
    for name in arguments.configurations:
        if name not in CONFIGURATIONS:
            parser.error(f"there is no configuration {name}")
    return arguments


def survey(pool, name, arguments):
    """Prints the results of one configuration, and returns how many histories failed."""
    seeds = arguments.seeds
    folders = [arguments.keep and arguments.keep / f"{name}-{seed}" for seed in seeds]
    totals, failures, details, failed = Counter(), {}, [], 0
    for seed, (faults, counts) in zip(seeds, pool.map(play, [name] * len(seeds), seeds, folders)):
        totals += counts
        failed += bool(faults)
        details += [f"  seed {seed}: {kind}: {text}" for kind, text in faults[:4]]
        for kind in {fault.kind for fault in faults}:
            failures.setdefault(kind, []).append(seed)
    print(f"{name}: {len(seeds)} histories, {failed} failed")
    shown = dict.fromkeys(["rounds", "runs", "conflicts", "doubts", "notes", *sorted(totals)])
    print("  " + ", ".join(f"{totals[what]} {what}" for what in shown))
    for kind, found in sorted(failures.items()):
        more = " ..." * (len(found) > 20)
        print(f"  {kind}: {len(found)} (seeds {' '.join(map(str, found[:20]))}{more})")
    if details and (arguments.verbose or arguments.keep):
        print("\n".join(details))
    sys.stdout.flush()
    return failed


def main():
    arguments = parse_arguments()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        names = arguments.configurations or CONFIGURATIONS
        return int(sum(survey(pool, name, arguments) for name in names) > 0)


if __name__ == "__main__":
    sys.exit(main())
