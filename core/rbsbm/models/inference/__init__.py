"""The bounds of both models, and the one loop that climbs them."""
