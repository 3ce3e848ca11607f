"""One module a year, with its functions and its rules. Internal: use `cecbench.suite`."""
