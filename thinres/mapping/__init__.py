"""From estimators to maps: calibration, combining, kriging, volumes and the verdict."""
