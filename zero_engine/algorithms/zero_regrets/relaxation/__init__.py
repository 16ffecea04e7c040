"""A box of profiles as a well-scaled mixed-integer program, which holds every equilibrium and may hold more."""
