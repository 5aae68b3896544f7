"""Files and Python objects to a Network."""
