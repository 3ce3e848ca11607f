"""Plan the runs, execute them and store them. Internal: use `cecbench.run`."""
