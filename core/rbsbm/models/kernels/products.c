/* SciPy's products add to memory for each entry. These hold a row's sums in registers. */
#include "products.h"

#define MOST_VECTORS 8 /* of a row at a time */
#define LONG_ROW 16

/* A copy of the loop for each number of vectors, so that the compiler can unroll it. */
#define FOR_VECTORS(vectors, loop, ...) \
    switch (vectors) { \
        case 1: loop(1, __VA_ARGS__); break; \
        case 2: loop(2, __VA_ARGS__); break; \
        case 3: loop(3, __VA_ARGS__); break; \
        case 4: loop(4, __VA_ARGS__); break; \
        case 5: loop(5, __VA_ARGS__); break; \
        case 6: loop(6, __VA_ARGS__); break; \
        case 7: loop(7, __VA_ARGS__); break; \
        default: loop(MOST_VECTORS, __VA_ARGS__); \
    }

INLINE void add_entry(int vectors, Sparse matrix, Size entry, const Vector *rows, Size span, Vector *sums,
                      bool far) {
    if (far) fetch_ahead(matrix, entry, rows, span, vectors);
    const Vector *row = rows + span * matrix.columns[entry];
    for (int v = 0; v < vectors; v++) sums[v] += matrix.values[entry] * row[v];
}

INLINE void gather_part(int vectors, Sparse matrix, Size first, Size count, const Vector *rows, Size span,
                        Vector *results, bool far) {
    for (Size node = 0; node < count; node++) {
        Size entry = matrix.firsts[first + node], end = matrix.firsts[first + node + 1];
        Vector sums[MOST_VECTORS] = {0};
        /* Each addition waits for the last, so a narrow row keeps a second set of sums going. */
        if (vectors <= 2 && end - entry >= LONG_ROW) {
            Vector others[2] = {0};
            for (; entry + 1 < end; entry += 2) {
                add_entry(vectors, matrix, entry, rows, span, sums, far);
                add_entry(vectors, matrix, entry + 1, rows, span, others, far);
            }
            for (int v = 0; v < vectors; v++) sums[v] += others[v];
        }
        PRAGMA(GCC unroll 1) /* most rows are short, and unrolling adds branches on their length */
        for (; entry < end; entry++) add_entry(vectors, matrix, entry, rows, span, sums, far);
        for (int v = 0; v < vectors; v++) results[node * span + v] = sums[v];
    }
}

void gather(Sparse matrix, Size first, Size count, const Vector *rows, Size span, Vector *results) {
    bool far = matrix.n_columns * span > CACHED_VECTORS;
    for (Size part = 0; part < span; part += MOST_VECTORS)
        if (far)
            FOR_VECTORS(span - part, gather_part, matrix, first, count, rows + part, span, results + part,
                        true)
        else
            FOR_VECTORS(span - part, gather_part, matrix, first, count, rows + part, span, results + part,
                        false)
}

INLINE void scatter_part(int vectors, Sparse matrix, Size first, Size count, const Vector *rows, Size span,
                         Vector *totals) {
    for (Size node = 0; node < count; node++) {
        Vector row[MOST_VECTORS];
        for (int v = 0; v < vectors; v++) row[v] = rows[node * span + v];
        for (Size entry = matrix.firsts[first + node], end = matrix.firsts[first + node + 1]; entry < end;
             entry++) {
            Vector *total = totals + span * matrix.columns[entry];
            float value = matrix.values[entry];
            for (int v = 0; v < vectors; v++) total[v] += value * row[v];
        }
    }
}

/* totals += matrix[first : first + count]ᵀ @ rows */
static void scatter(Sparse matrix, Size first, Size count, const Vector *rows, Size span, Vector *totals) {
    for (Size part = 0; part < span; part += MOST_VECTORS)
        FOR_VECTORS(span - part, scatter_part, matrix, first, count, rows + part, span, totals + part)
}

PyObject *times(PyObject *module, PyObject *arguments) {
    PyObject *given_matrix, *given_values;
    int as_lines;
    if (!PyArg_ParseTuple(arguments, "OOp", &given_matrix, &given_values, &as_lines)) return NULL;
    Call call;
    begin(&call);
    Sparse matrix = read_sparse(&call, given_matrix, "nm");
    const float *values = read_floats(&call, given_values, "m*k");
    Size n = call.size['n'], m = call.size['m'], width = call.size['*'] * call.size['k'],
         span = vectors_for(width);
    float *results = result_floats(&call, as_lines ? "*kn" : "n*k");
    Vector *rows = scratch(&call, m * span, sizeof(Vector)),
           *sums = scratch(&call, STRIP * span, sizeof(Vector));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    pad_rows(values, width, m, rows);
    for (Size first = 0; first < n; first += STRIP) {
        Size count = smaller(STRIP, n - first);
        gather(matrix, first, count, rows, span, sums);
        if (as_lines) rows_to_lines(sums, width, count, results + first, n);
        else unpad_rows(sums, width, count, results + first * width);
    }
    Py_END_ALLOW_THREADS
    return finish(&call);
}

PyObject *tally(PyObject *module, PyObject *arguments) {
    PyObject *given_matrix, *given_lines;
    if (!PyArg_ParseTuple(arguments, "OO", &given_matrix, &given_lines)) return NULL;
    Call call;
    begin(&call);
    Sparse matrix = read_sparse(&call, given_matrix, "nm");
    const float *lines = read_floats(&call, given_lines, "*kn");
    Size n = call.size['n'], m = call.size['m'], width = call.size['*'] * call.size['k'],
         span = vectors_for(width);
    float *sums = result_floats(&call, "m*k");
    Vector *totals = zeroed_scratch(&call, m * span, sizeof(Vector));
    Vector *rows = scratch(&call, STRIP * span, sizeof(Vector));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    for (Size first = 0; first < n && m; first += STRIP) {
        Size count = smaller(STRIP, n - first);
        lines_to_rows(lines + first, n, width, count, rows);
        scatter(matrix, first, count, rows, span, totals);
    }
    unpad_rows(totals, width, m, sums);
    Py_END_ALLOW_THREADS
    return finish(&call);
}
