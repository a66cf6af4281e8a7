"""The paper's comparison, real recordings and speed. `make benchmark` runs them."""
