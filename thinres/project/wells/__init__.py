"""From ``[[wells]]`` entries and their files to conditioned wells."""
