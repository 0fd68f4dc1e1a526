"""Linear creep with Whitney's ageing kernel: a unit stress at time τ creeps at the rate α·exp(−β·τ)."""
