"""From text, workbooks and MATLAB files to cells, and from those to grids and named tables."""
