"""The table of a *smooth* arch, in a few wide passes.

That is any axis that does not overhang, with laws that are parabolas, under vertical patches and any point loads.
Vertical loads are then summed in closed form, and only the section's own weight and the sway need an integration.
"""
