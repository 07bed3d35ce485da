"""Synthetic surveys with known truth, built without the estimators' own geology."""
