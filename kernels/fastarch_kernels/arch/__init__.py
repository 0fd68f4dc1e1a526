"""From a variant to its table: the axis, the sections and the statically determinate forces."""
