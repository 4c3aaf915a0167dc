"""Runs every benchmark, or those named: `python -m benchmarks [NAME...]`."""

import subprocess
import sys

NAMES = (
    "reading",
    "patterns",
    "restate",
    "lookup",
    "home",
    "books",
    "firm",
    "cold_start",
    "delivery",
    "hand_in",
    "bill",
)


def main(names: list[str]) -> int:
    missed = []
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        # A process each, so that none inherits another's imports, caches or memory.
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
            missed.append(name)
    print(f"\nShort of its target: {', '.join(missed)}" if missed else "\nEvery target was met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
