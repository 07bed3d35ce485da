"""Writers of maps and cubes, one module for each format."""
