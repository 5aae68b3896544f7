"""RBSBM and RBMMSBM: their settings, the course of a fit, and the fitted state."""
