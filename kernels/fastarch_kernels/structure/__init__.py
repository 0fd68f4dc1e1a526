"""From a variant and a loading to its statics: the sections, and the forces that each load makes in them."""
