/* `Bag.fit` in units.py, for the usual case of one bag. */
#include "functions.h"
#include "strips.h"

#define WORDS_AT_A_TIME 512

static double total_of(const float *line, Size m) {
    double total = 0;
    for (Size first = 0; first < m; first += WORDS_AT_A_TIME) {
        float part = 0;
        SUM (smaller(WORDS_AT_A_TIME, m - first), part) part += line[first + i];
        total += part;
    }
    return total;
}

/* Turns one community's sums into its weights, and returns its gain. */
static double fit_community(float *line, const float *shares, float smoothing, Size m) {
    double gain = 0, tilted = 0; /* the draws magnify any rounding of the tilted shares */
    float draws = total_of(line, m);
    for (Size first = 0; first < m; first += WORDS_AT_A_TIME) {
        float part = 0;
        SUM (smaller(WORDS_AT_A_TIME, m - first), part, tilted) {
            float count = line[first + i] + smoothing, share = shares[first + i];
            float factor = count / (share * draws + smoothing), weight = quick_log(factor);
            line[first + i] = weight;
            part += count * weight - smoothing * (factor - 1);
            tilted += share * factor;
        }
        gain += part;
    }
    float normaliser = log(tilted);
    EACH (m) line[i] -= normaliser;
    return gain - draws * log(tilted);
}

PyObject *fit_words(PyObject *module, PyObject *arguments) {
    PyObject *given_sums, *given_shares;
    float smoothing;
    if (!PyArg_ParseTuple(arguments, "OOf", &given_sums, &given_shares, &smoothing)) return NULL;
    Call call;
    begin(&call);
    const float *sums = read_floats(&call, given_sums, "mk"), *shares = read_floats(&call, given_shares, "m");
    Size m = call.size['m'], k = call.size['k'];
    float *weights = result_floats(&call, "mk"), *lines = scratch(&call, k * m, sizeof(float));
    double *gains = result_doubles(&call, "k");
    Vector *rows = scratch(&call, STRIP * vectors_for(k), sizeof(Vector));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    for (Size first = 0; first < m; first += STRIP) {
        Size count = smaller(STRIP, m - first);
        pad_rows(sums + first * k, k, count, rows);
        rows_to_lines(rows, k, count, lines + first, m);
    }
    for (Size a = 0; a < k; a++) gains[a] = fit_community(lines + a * m, shares, smoothing, m);
    for (Size first = 0; first < m; first += STRIP) {
        Size count = smaller(STRIP, m - first);
        lines_to_rows(lines + first, m, k, count, rows);
        unpad_rows(rows, k, count, weights + first * k);
    }
    Py_END_ALLOW_THREADS
    return finish(&call);
}
