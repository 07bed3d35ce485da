"""The one check of a whole survey: what its files say of the same thing, compared."""
