"""Tables of edges to relations: weights, kinds, signs, times, direction and modes."""
