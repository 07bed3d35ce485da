"""Log conditioning, facies and net, well paths and time-depth."""
