"""Field files, and the sets, density and weights of the joints in them."""
