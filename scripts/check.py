"""Run lint, types and tests. Needs Python alone: ``python3 scripts/check.py [PYTEST OPTIONS]``."""

import sys

from _bootstrap import prepare, run_module


def main() -> int:
    prepare("test")
    checks = {
        "lint": ["ruff", "check", "."],
        "format": ["ruff", "format", "--check", "."],
        "types": ["mypy", "thinres", "scripts"],
        "tests": ["pytest", "-n", "auto", "--dist", "worksteal", *sys.argv[1:]],
    }
    failed = []
    for name, command in checks.items():
        print(f"\n== {name}: {' '.join(command)}", flush=True)
        if run_module(*command):
            failed.append(name)
    print(f"\nFailed: {', '.join(failed)}." if failed else "\nAll checks passed.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
