"""Papers, messages and memberships to the networks that they imply."""
