/* Each node's Dirichlet in the mixed model. dirichlets.py explains the series and Newton's method. */
#include "functions.h"

#define NODES_AT_A_TIME 256
#define MOST_NEWTON_STEPS 50
#define TOLERANCE 1e-4f

/* Fills ψ(x), and returns the sum of (x - mixing) ψ(x) - ln Γ(x) - x. */
static double gamma_terms(const float *xs, Size count, float mixing, float *digammas) {
    float terms = 0;
    SUM (count, terms) {
        float x = xs[i], shifted = x + 3.5f, ends = x * (x + 3), middles = ends + 2;
        float inverse = 1 / shifted, square = inverse * inverse, log_shifted = quick_log(shifted);
        float rest = (1 / ends + 1 / middles) * (-2 * x - 3) + square * (1.f / 24 - 7.f / 960 * square);
        digammas[i] = log_shifted + rest;
        terms += inverse * (1.f / 24 - 7.f / 2880 * square) + x * rest +
                 quick_log(ends * (middles * square)) - 1.5f * log_shifted - mixing * digammas[i];
    }
    return terms + count * (3.5 - log(2 * Py_MATH_PI) / 2);
}

PyObject *describe_dirichlets(PyObject *module, PyObject *arguments) {
    PyObject *given_concentrations, *given_field;
    double mixing;
    if (!PyArg_ParseTuple(arguments, "OOd", &given_concentrations, &given_field, &mixing)) return NULL;
    Call call;
    begin(&call);
    const float *concentrations = read_floats(&call, given_concentrations, "kn");
    const float *field = read_floats(&call, given_field, "kn");
    float *means = result_floats(&call, "kn"), *logs = result_floats(&call, "kn");
    double *bound = result_doubles(&call, "");
    if (call.failed) return finish(&call);

    Size n = call.size['n'], k = call.size['k'];
    *bound = n * (lgamma(k * mixing) - k * lgamma(mixing));
    Py_BEGIN_ALLOW_THREADS
    for (Size first = 0; first < n; first += NODES_AT_A_TIME) {
        Size count = smaller(NODES_AT_A_TIME, n - first);
        float totals[NODES_AT_A_TIME] = {0}, digammas[NODES_AT_A_TIME];
        for (Size at = first; at < k * n; at += n)
            EACH (count) totals[i] += concentrations[at + i];
        *bound += gamma_terms(totals, count, k * mixing, digammas);
        for (Size at = first; at < k * n; at += n) {
            float energy = 0;
            *bound -= gamma_terms(concentrations + at, count, mixing, logs + at);
            SUM (count, energy) {
                logs[at + i] -= digammas[i];
                means[at + i] = concentrations[at + i] / totals[i];
                energy += field[at + i] * means[at + i];
            }
            *bound += energy;
        }
    }
    Py_END_ALLOW_THREADS
    return finish(&call);
}

typedef float Line[NODES_AT_A_TIME];

/* Fills the level λ at which shapes / (λ - field) sum to 1, and lowers the field until its top is 0. */
static void solve(const Line *shapes, Line *field, const float *near, Size k, Size n, Size count,
                  float *level) {
    Line tops, lowest;
    EACH (count) tops[i] = lowest[i] = -INFINITY, level[i] = 0;
    for (Size a = 0; a < k; a++)
        EACH (count) tops[i] = at_least(field[a][i], tops[i]);
    for (Size a = 0; a < k; a++)
        EACH (count) {
            field[a][i] -= tops[i];
            lowest[i] = at_least(shapes[a][i] + field[a][i], lowest[i]);
            level[i] += shapes[a][i] + field[a][i] * near[a * n + i];
        }
    EACH (count) level[i] = at_least(level[i], lowest[i]);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        Line totals = {0}, slopes = {0};
        for (Size a = 0; a < k; a++)
            EACH (count) {
                float inverse = 1 / (level[i] - field[a][i]), mean = shapes[a][i] * inverse;
                totals[i] += mean;
                slopes[i] += mean * inverse;
            }
        int unsettled = 0;
        SUM (count, unsettled) unsettled += fabsf(totals[i] - 1) >= TOLERANCE;
        if (!unsettled) return;
        EACH (count) level[i] = at_least(level[i] + totals[i] * (totals[i] - 1) / slopes[i], lowest[i]);
    }
}

PyObject *move_concentrations(PyObject *module, PyObject *arguments) {
    PyObject *given[5];
    float mixing, length;
    if (!PyArg_ParseTuple(arguments, "OOOOOff", given, given + 1, given + 2, given + 3, given + 4, &mixing,
                          &length))
        return NULL;
    Call call;
    begin(&call);
    const float *role_counts = read_floats(&call, given[0], "kn"),
                *link_field = read_floats(&call, given[1], "kn");
    const float *other_field = read_floats(&call, given[2], "kn"),
                *means = read_floats(&call, given[3], "kn");
    const float *concentrations = read_floats(&call, given[4], "kn");
    Size n = call.size['n'], k = call.size['k'];
    float *moved = result_floats(&call, "kn");
    Line *shapes = scratch(&call, k, sizeof(Line)), *field = scratch(&call, k, sizeof(Line));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    for (Size first = 0; first < n; first += NODES_AT_A_TIME) {
        Size count = smaller(NODES_AT_A_TIME, n - first);
        Line level, spread = {0};
        for (Size a = 0, at = first; a < k; a++, at += n)
            EACH (count) {
                shapes[a][i] = role_counts[at + i] + mixing;
                field[a][i] = link_field[at + i] + other_field[at + i];
            }
        solve(shapes, field, means + first, k, n, count, level);
        for (Size a = 0; a < k; a++)
            EACH (count) spread[i] += level[i] - field[a][i] - shapes[a][i];
        EACH (count) spread[i] = k == 1 ? level[i] : spread[i] / (k - 1);
        for (Size a = 0, at = first; a < k; a++, at += n)
            EACH (count)
                moved[at + i] = length * spread[i] * (shapes[a][i] / (level[i] - field[a][i])) +
                                (1 - length) * concentrations[at + i];
    }
    Py_END_ALLOW_THREADS
    return finish(&call);
}
