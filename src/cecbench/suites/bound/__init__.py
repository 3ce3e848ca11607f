"""The bound-constrained years, and the formulas that they share."""
