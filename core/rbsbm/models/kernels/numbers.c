/* `Gaussian.fit` in units.py. Its arrays are so small that NumPy spends the time on being called. */
#include "call.h"

#include <math.h>

PyObject *fit_numbers(PyObject *module, PyObject *arguments) {
    PyObject *given_sums, *given_seen, *given_squares, *given_nodes;
    double smoothing, least_variance;
    if (!PyArg_ParseTuple(arguments, "OOOOdd", &given_sums, &given_seen, &given_squares, &given_nodes,
                          &smoothing, &least_variance))
        return NULL;
    Call call;
    begin(&call);
    const float *sums = read_floats(&call, given_sums, "msk");
    const double *seen = read_doubles(&call, given_seen, "msk");
    const double *squares = read_doubles(&call, given_squares, "m");
    const double *nodes = read_doubles(&call, given_nodes, "m");
    double *weights = result_doubles(&call, "msk"), *offsets = result_doubles(&call, "msk");
    double *gains = result_doubles(&call, "s");
    if (call.failed) return finish(&call);

    Size starts = call.size['s'], k = call.size['k'];
    for (Size start = 0; start < starts; start++) gains[start] = 0;
    for (Size column = 0; column < call.size['m']; column++)
        for (Size start = 0; start < starts; start++, sums += k, seen += k, weights += k, offsets += k) {
            double left = squares[column], *means = offsets;
            for (Size a = 0; a < k; a++) {
                means[a] = sums[a] / (seen[a] + smoothing);
                left -= sums[a] * means[a];
            }
            double variance = fmax(left / nodes[column], least_variance);
            for (Size a = 0; a < k; a++) {
                weights[a] = means[a] / variance;
                offsets[a] = means[a] * weights[a] / 2;
            }
            if (squares[column] > 0)
                gains[start] += (squares[column] - left / variance - nodes[column] * log(variance)) / 2;
        }
    return finish(&call);
}
