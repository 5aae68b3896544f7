"""What can be learnt from a Run. A node is given by its id, a covariate by its name, a community from 0."""
