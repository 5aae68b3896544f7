"""The two models and their inference."""
