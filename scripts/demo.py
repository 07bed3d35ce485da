"""Map the synthetic example survey. Needs Python alone: ``python3 scripts/demo.py``."""

import sys

from _bootstrap import PYTHON, ROOT, prepare, run_module


def main() -> int:
    prepare()
    survey = ROOT / "example_survey"
    status = run_module("thinres", "run", str(survey / "survey.toml"))
    if status == 0:
        print(f"\nThe results are in {survey / 'results'}. Open report.html there.")
        print(f"For your own data, the command is {PYTHON.with_stem('thinres')}")
    return status


if __name__ == "__main__":
    sys.exit(main())
