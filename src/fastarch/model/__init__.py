"""The tables of a model file, as plain frozen data. Each key is declared here, once."""
