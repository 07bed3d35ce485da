"""Text tables of any layout, on which the well and surface readers stand."""
