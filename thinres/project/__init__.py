"""A project's settings, and the steps from its inputs to its maps."""
