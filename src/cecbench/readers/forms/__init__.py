"""From cells to Series, with a module for each form in which people save results."""
