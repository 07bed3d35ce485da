"""One module for each way from traces to reservoir properties."""
