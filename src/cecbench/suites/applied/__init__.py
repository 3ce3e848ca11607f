"""The classical functions, CEC 2011 and the engineering designs, each beside its formulas."""
