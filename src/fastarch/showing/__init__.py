"""Models and results as short tables with units, for the terminal, a notebook and the pages."""
