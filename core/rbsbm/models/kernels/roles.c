/* `MixtureBound._roles` in roles.py. Its three products over the edges are one pass here. */
#include <float.h>

#include "functions.h"
#include "products.h"

#define FAINTEST_LEANING -30
#define FAINTEST_RATE -40
#define MASSES_AT_A_TIME 512

typedef struct {
    Sparse edges;
    Size n, k, span;
    float *rates, *reversed_rates; /* B and its transpose, over the largest rate */
    Vector *leanings, *outgoing, *incoming; /* rows; the last two are one array unless directed */
    Strip *strips; /* room for 4 k */
    const Strip **inputs; /* the first k of them */
    Vector *sending; /* the rows of the strip in hand */
} Roles;

static double scale_rates(const Roles *roles, const double *log_rate) {
    double top = -INFINITY;
    Size k = roles->k, cells = k * k;
    for (Size cell = 0; cell < cells; cell++) top = fmax(top, log_rate[cell]);
    EACH (cells) roles->rates[i] = quick_exp(at_least(log_rate[i] - top, FAINTEST_RATE));
    for (Size a = 0; a < k; a++)
        EACH (k) roles->reversed_rates[a * k + i] = roles->rates[i * k + a];
    return top;
}

/* Fills the leanings, and returns what their scaling and that of the rates took from the sum of ln mass. */
static double lean(const Roles *roles, const float *logs, const double *edge_ends, double top_rate) {
    double taken = 0;
    for (Size first = 0, n = roles->n, k = roles->k; first < n; first += STRIP) {
        Size count = smaller(STRIP, n - first);
        Strip *strips = roles->strips;
        read_strips(logs + first, n, k, count, strips);
        Strip tops = strips[0];
        for (Size a = 1; a < k; a++)
            EACH (STRIP) tops.at[i] = at_least(strips[a].at[i], tops.at[i]);
        for (Size a = 0; a < k; a++)
            EACH (STRIP)
                strips[a].at[i] = quick_exp(at_least(strips[a].at[i] - tops.at[i], FAINTEST_LEANING));
        strips_to_rows(strips, k, count, roles->leanings + first * roles->span);
        SUM (count, taken) taken += (tops.at[i] + top_rate / 2) * edge_ends[first + i];
    }
    return taken;
}

static float log_masses(const float *masses, const float *counts, Size count) {
    float sum = 0;
    SUM (count, sum) sum += counts[i] * quick_log(masses[i]);
    return sum;
}

/* Shares out the edges of a strip's nodes, and returns the sum of their ln mass. */
INLINE double share_edges(Size span, const Roles *roles, Size first, Size count) {
    Sparse edges = roles->edges;
    const Vector *leanings = roles->leanings;
    Vector *incoming = roles->incoming;
    bool far = roles->n * span > CACHED_VECTORS;
    float masses[MASSES_AT_A_TIME];
    double total = 0;
    Size entry = edges.firsts[first], held = 0;
    for (Size node = first; node < first + count; node++) {
        const Vector *sending = roles->sending + (node - first) * span, *source = leanings + node * span;
        Vector *outgoing = roles->outgoing + node * span;
        for (Size end = edges.firsts[node + 1]; entry < end; entry++) {
            if (held == MASSES_AT_A_TIME) {
                total += log_masses(masses, edges.values + entry - held, held);
                held = 0;
            }
            if (far) {
                fetch_ahead(edges, entry, leanings, span, span);
                fetch_ahead(edges, entry, incoming, span, span);
            }
            Size target = edges.columns[entry] * span;
            Vector terms = sending[0] * leanings[target];
            for (Size v = 1; v < span; v++) terms += sending[v] * leanings[target + v];
            masses[held] = at_least(lane_sum(terms), FLT_MIN);
            float share = edges.values[entry] / masses[held++];
            for (Size v = 0; v < span; v++) {
                outgoing[v] += share * leanings[target + v];
                incoming[target + v] += share * source[v];
            }
        }
    }
    return total + log_masses(masses, edges.values + entry - held, held);
}

static double weigh_edges(const Roles *roles) {
    double total = 0;
    for (Size first = 0, k = roles->k, span = roles->span; first < roles->n; first += STRIP) {
        Size count = smaller(STRIP, roles->n - first);
        rows_to_strips(roles->leanings + first * span, k, count, roles->strips);
        combine(roles->reversed_rates, k, roles->inputs, k, roles->strips + k);
        strips_to_rows(roles->strips + k, k, count, roles->sending);
        /* A copy of the loop for each usual span, so that the compiler can unroll it. */
        total += span == 1   ? share_edges(1, roles, first, count)
                 : span == 2 ? share_edges(2, roles, first, count)
                             : share_edges(span, roles, first, count);
    }
    return total;
}

static void count_roles(const Roles *roles, float *role_counts, Sums sums) {
    Size n = roles->n, k = roles->k;
    Strip *shares = roles->strips, *leanings = shares + k, *counts = leanings + k, *received = counts + k;
    for (Size first = 0; first < n; first += STRIP) {
        Size count = smaller(STRIP, n - first), at = first * roles->span;
        rows_to_strips(roles->leanings + at, k, count, leanings);
        rows_to_strips(roles->outgoing + at, k, count, shares);
        add_cross(leanings, k, roles->inputs, k, sums.recent);
        settle(sums, first + count, n);
        combine(roles->rates, k, roles->inputs, k, counts);
        if (roles->incoming != roles->outgoing) {
            rows_to_strips(roles->incoming + at, k, count, shares);
            combine(roles->reversed_rates, k, roles->inputs, k, received);
            for (Size a = 0; a < k; a++)
                EACH (STRIP) counts[a].at[i] += received[a].at[i];
        }
        for (Size a = 0; a < k; a++)
            EACH (count) role_counts[a * n + first + i] = counts[a].at[i] * leanings[a].at[i];
    }
}

PyObject *sum_roles(PyObject *module, PyObject *arguments) {
    PyObject *matrix, *given_ends, *given_logs, *given_rates;
    int directed;
    if (!PyArg_ParseTuple(arguments, "OpOOO", &matrix, &directed, &given_ends, &given_logs, &given_rates))
        return NULL;
    Call call;
    begin(&call);
    Roles roles = {.edges = read_sparse(&call, matrix, "nn")};
    const double *edge_ends = read_doubles(&call, given_ends, "n"),
                 *log_rate = read_doubles(&call, given_rates, "kk");
    const float *logs = read_floats(&call, given_logs, "kn");
    Size n = roles.n = call.size['n'], k = roles.k = call.size['k'], span = roles.span = vectors_for(k);
    float *role_counts = result_floats(&call, "kn");
    double *edge_counts = result_doubles(&call, "kk"), *total = result_doubles(&call, "");
    roles.rates = scratch(&call, k * k, sizeof(float));
    roles.reversed_rates = scratch(&call, k * k, sizeof(float));
    roles.leanings = scratch(&call, n * span, sizeof(Vector));
    roles.outgoing = zeroed_scratch(&call, n * span, sizeof(Vector));
    roles.incoming = directed ? zeroed_scratch(&call, n * span, sizeof(Vector)) : roles.outgoing;
    roles.strips = scratch(&call, 4 * k, sizeof(Strip));
    roles.inputs = scratch(&call, k, sizeof(Strip *));
    roles.sending = scratch(&call, STRIP * span, sizeof(Vector));
    Sums sums = new_sums(&call, k * k);
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    for (Size a = 0; a < k; a++) roles.inputs[a] = roles.strips + a;
    *total = lean(&roles, logs, edge_ends, scale_rates(&roles, log_rate));
    *total += weigh_edges(&roles);
    count_roles(&roles, role_counts, sums);
    EACH (sums.count) edge_counts[i] = roles.rates[i] * sums.totals[i];
    Py_END_ALLOW_THREADS
    return finish(&call);
}
