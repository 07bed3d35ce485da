"""From estimators to maps: calibration, combining and kriging."""
