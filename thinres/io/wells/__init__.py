"""Checkshots, deviation surveys and tops."""
