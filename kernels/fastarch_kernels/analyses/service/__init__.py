"""Allowable stresses: the first fibre of a cracked section, under the envelopes of the elastic analysis."""
