"""Well logs: LAS files, and the choice and units of their curves."""
