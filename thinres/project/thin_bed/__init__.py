"""From a project to a thin-bed inversion, and from the inversion to its maps and summary."""
