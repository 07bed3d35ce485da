"""The public functions, one module for each, so that a command imports only what it needs."""
