"""A model as numbers: its parameters, the rules between them, and a batch of variants packed for a kernel."""
