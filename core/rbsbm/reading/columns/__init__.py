"""Columns of facts about nodes to covariates, display names and known classes."""
