#!/usr/bin/env python3
"""Measures every row of docs/performance.md beside its peer, and prints the table.

Exits 1 if a target is missed. Needs Linux, the Debian packages that the page names, an otherwise
idle machine and 4 GB of disk.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import check
import idle
import radios
import scale
import xcap

ROOT = Path(__file__).resolve().parents[2]
PARTS = {
    "radios": radios.measure,
    "check": check.measure,
    "xcap": xcap.measure,
    "idle": idle.measure,
    "scale": scale.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="run only this part")
    parser.add_argument("--binary", type=Path, help="measure this mcprov and build none")
    args = parser.parse_args()
    target = ROOT / "target"
    target.mkdir(exist_ok=True)
    if not args.binary:
        build = ["cargo", "build", "--release", "--locked", "--target-dir", str(target)]
        subprocess.run(build, cwd=ROOT, check=True)
    binary = (args.binary or target / "release/mcprov").resolve()

    print("| work | measured | result | target | |\n|---|---|---|---|---|")
    all_hold = True
    for part in args.only or PARTS:
        # Not in /tmp, which may be in memory: commits must reach a disk.
        with tempfile.TemporaryDirectory(dir=target) as scratch:
            for row in PARTS[part](binary, Path(scratch)):
                print(row.markdown(), flush=True)
                all_hold &= row.holds
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main())
