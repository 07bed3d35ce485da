"""The cache, scheduling, the results folder, progress and warnings."""
