"""Finished maps judged: volumes, blind wells, assumptions and the verdict."""
