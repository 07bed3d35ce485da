"""Statistics of beds and rocks, and the pseudo-wells drawn from them."""
