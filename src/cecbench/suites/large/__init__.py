"""CEC 2008, 2010 and 2013 at large scale, and the formulas that they share."""
