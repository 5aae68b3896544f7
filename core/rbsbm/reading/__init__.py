"""Files to tables, tables to roles, and so to a Network."""
