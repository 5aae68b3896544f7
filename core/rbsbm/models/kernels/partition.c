/* The work for each node in partition.py. */
#include "functions.h"

#define NODES_AT_A_TIME 512
#define FAINTEST_SHARE -30

PyObject *sizes_and_entropy(PyObject *module, PyObject *given) {
    Call call;
    begin(&call);
    const float *line = read_floats(&call, given, "*kn");
    double *size = result_doubles(&call, "*k"), *entropy = result_doubles(&call, "*");
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    Size n = call.size['n'];
    for (Size start = 0; start < call.size['*']; start++) {
        entropy[start] = 0;
        for (Size a = 0; a < call.size['k']; a++, line += n, size++) {
            *size = 0;
            for (Size first = 0; first < n; first += NODES_AT_A_TIME) {
                const float *shares = line + first;
                float members = 0, logs = 0;
                SUM (smaller(NODES_AT_A_TIME, n - first), members, logs) {
                    members += shares[i];
                    logs += shares[i] * quick_log(shares[i]);
                }
                *size += members;
                entropy[start] -= logs;
            }
        }
    }
    Py_END_ALLOW_THREADS
    return finish(&call);
}

typedef float Line[NODES_AT_A_TIME];

static void move_nodes(const float *links, const float *covariates, const double *log_sizes,
                       const float *shares, float length, Size k, Size n, Size count, Line *scores,
                       float *moved) {
    _Alignas(64) Line tops, totals;
    EACH (count) tops[i] = -INFINITY, totals[i] = 0;
    for (Size a = 0; a < k; a++) {
        float log_size = log_sizes[a];
        EACH (count) scores[a][i] = links[a * n + i] + log_size;
        if (covariates)
            EACH (count) scores[a][i] += covariates[a * n + i];
        EACH (count) tops[i] = at_least(scores[a][i], tops[i]);
    }
    for (Size a = 0; a < k; a++) { /* as one loop, each turn is too long a chain for the next to overlap it */
        EACH (count) scores[a][i] = at_least(scores[a][i] - tops[i], FAINTEST_SHARE);
        EACH (count) totals[i] += scores[a][i] = quick_exp(scores[a][i]);
    }
    EACH (count) totals[i] = length / totals[i];
    for (Size a = 0; a < k; a++)
        EACH (count) moved[a * n + i] = scores[a][i] * totals[i] + (1 - length) * shares[a * n + i];
}

PyObject *move_memberships(PyObject *module, PyObject *arguments) {
    PyObject *link_scores, *covariate_scores, *given_sizes, *memberships;
    float length;
    if (!PyArg_ParseTuple(arguments, "OOOOf", &link_scores, &covariate_scores, &given_sizes, &memberships,
                          &length))
        return NULL;
    Call call;
    begin(&call);
    const float *links = read_floats(&call, link_scores, "*kn"),
                *shares = read_floats(&call, memberships, "*kn");
    const float *covariates =
        covariate_scores == Py_None ? NULL : read_floats(&call, covariate_scores, "*kn");
    const double *log_sizes = read_doubles(&call, given_sizes, "*k");
    float *moved = result_floats(&call, "*kn");
    Line *scores = scratch(&call, call.size['k'], sizeof(Line));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    Size n = call.size['n'], k = call.size['k'];
    for (Size start = 0; start < call.size['*']; start++)
        for (Size first = 0, at = start * k * n; first < n; first += NODES_AT_A_TIME, at += NODES_AT_A_TIME)
            move_nodes(links + at, covariates ? covariates + at : NULL, log_sizes + start * k, shares + at,
                       length, k, n, smaller(NODES_AT_A_TIME, n - first), scores, moved + at);
    Py_END_ALLOW_THREADS
    return finish(&call);
}
