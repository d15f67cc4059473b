"""Keys and pointer: one contract, and a back end for each kind of desktop."""
