#include "blocks.h"

#include <math.h>

typedef struct {
    double log, slope; /* ln Γ and ψ */
} Gamma;

/* Stirling's series, after stepping up to where they are exact to about 1e-12. */
static Gamma gamma_of(double x) {
    double steps = 1, slope = 0;
    for (; x > 0 && x < 10; x++) {
        slope = slope * x + steps;
        steps *= x;
    }
    double log_x = log(x), r = 1 / x, z = r * r;
    return (Gamma){
        (x - 0.5) * log_x - x + log(2 * Py_MATH_PI) / 2 - log(steps) +
            r * (1. / 12 - z * (1. / 360 - z * (1. / 1260 - z / 1680))),
        log_x - r / 2 - slope / steps - z * (1. / 12 - z * (1. / 120 - z * (1. / 252 - z / 240))),
    };
}

double posterior(Prior prior, const double *edges, const double *exposure, double *log_rate, double *cost,
                 double *mean) {
    Size cells = prior.k * prior.k;
    const double *alpha = prior.constants, *beta = alpha + cells, *prior_normaliser = beta + cells;
    const double *once = prior_normaliser + cells, *counted = once + cells;
    double evidence = 0;
    for (Size row = 0; row < prior.k; row++)
        for (Size column = 0; column < prior.k; column++) {
            Size cell = row * prior.k + column, twin = prior.directed ? cell : column * prior.k + row;
            double a = alpha[cell] + once[cell] * (edges[cell] + edges[twin]) / 2;
            double b = beta[cell] + fmax(once[cell] * (exposure[cell] + exposure[twin]) / 2, 0);
            Gamma of_a = gamma_of(a);
            double normaliser;
            if (prior.poisson) {
                log_rate[cell] = of_a.slope - log(b);
                cost[cell] = mean[cell] = a / b;
                normaliser = of_a.log - a * log(b);
            } else {
                Gamma of_b = gamma_of(b), of_both = gamma_of(a + b);
                log_rate[cell] = of_a.slope - of_both.slope;
                cost[cell] = of_both.slope - of_b.slope;
                mean[cell] = a / (a + b);
                normaliser = of_a.log + of_b.log - of_both.log;
            }
            evidence += counted[cell] * (normaliser - prior_normaliser[cell]);
        }
    return evidence;
}
