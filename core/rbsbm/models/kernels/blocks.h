/* The posterior of B: `Links.posterior` in links.py. */
#pragma once

#include "call.h"

typedef struct {
    const double *constants; /* (5, k, k), from `Links._block_constants` */
    Size k;
    bool directed, poisson;
} Prior;

/* Fills the last three, and returns the evidence. */
double posterior(Prior prior, const double *edges, const double *exposure, double *log_rate, double *cost,
                 double *mean);
