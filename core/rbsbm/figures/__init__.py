"""Figures as plain data, and the script that draws them in the dashboard and in the report."""
