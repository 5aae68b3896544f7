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

static void move_nodes(const float *links, const float *covariates, const double *log_sizes,
                       const float *shares, float length, Size k, Size n, Size count, float *moved) {
    float tops[NODES_AT_A_TIME], totals[NODES_AT_A_TIME];
    EACH (count) tops[i] = -INFINITY, totals[i] = 0;
    for (Size a = 0, line = 0; a < k; a++, line += n) {
        float log_size = log_sizes[a], *scores = moved + line;
        if (covariates)
            EACH (count) scores[i] = links[line + i] + log_size + covariates[line + i];
        else
            EACH (count) scores[i] = links[line + i] + log_size;
        EACH (count) tops[i] = at_least(scores[i], tops[i]);
    }
    for (Size line = 0; line < k * n; line += n)
        EACH (count)
            totals[i] += moved[line + i] = quick_exp(at_least(moved[line + i] - tops[i], FAINTEST_SHARE));
    EACH (count) totals[i] = length / totals[i];
    for (Size line = 0; line < k * n; line += n)
        EACH (count) moved[line + i] = moved[line + i] * totals[i] + (1 - length) * shares[line + i];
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
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    Size n = call.size['n'], k = call.size['k'];
    for (Size start = 0; start < call.size['*']; start++)
        for (Size first = 0, at = start * k * n; first < n; first += NODES_AT_A_TIME, at += NODES_AT_A_TIME)
            move_nodes(links + at, covariates ? covariates + at : NULL, log_sizes + start * k, shares + at,
                       length, k, n, smaller(NODES_AT_A_TIME, n - first), moved + at);
    Py_END_ALLOW_THREADS
    return finish(&call);
}
