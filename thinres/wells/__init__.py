"""Log conditioning, net flags, well paths, time-depth and ties."""
