"""The public model, and the ways to solve it: once, for many variants, or as a function."""
