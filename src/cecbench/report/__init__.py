"""Tables, scores, statistics, plots and the page. Internal: use `cecbench report`."""
