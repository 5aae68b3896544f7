"""What a fit climbs: terms that add to each node's score for each community."""
