"""In-plane buckling: beam elements, a banded eigen-solver, and the snap-through of shallow arches."""
