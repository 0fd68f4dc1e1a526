"""The linear program of a limit analysis, and its one certificate. `four/` is the fast case of `many/`."""
