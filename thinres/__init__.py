"""Net pay maps with error bars."""

__version__ = "0.1.0"
