"""Read and write result files. Internal: use `cecbench.load`."""
