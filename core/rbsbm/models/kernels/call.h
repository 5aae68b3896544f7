/* The arrays of one call from Python: checked on the way in, and owned until it returns.

A shape is a letter for each axis, as in "kn", and a letter has one size throughout a call. '*' is the axis of
starts, which an array of one start lacks. After a failure every function here does nothing and returns NULL,
so a kernel checks `failed` once, before it computes. */
#pragma once

#include <Python.h>
#include <stdbool.h>
#include <stdint.h>

#define MOST_OBJECTS 64

typedef Py_ssize_t Size;

typedef struct {
    PyObject *held[MOST_OBJECTS], *results[MOST_OBJECTS];
    int n_held, n_results;
    Size size[128]; /* by letter */
    bool stacked, failed;
} Call;

typedef struct {
    const int32_t *firsts, *columns; /* SciPy's indptr and indices */
    const float *values;
    Size n_rows, n_columns, n_entries;
} Sparse;

bool load_numpy(void);
void begin(Call *call);
const float *read_floats(Call *call, PyObject *array, const char *shape);
const double *read_doubles(Call *call, PyObject *array, const char *shape);
/* A CSR array in 32 bits. As in SciPy's own products, its indices are taken to be in range. */
Sparse read_sparse(Call *call, PyObject *matrix, const char *shape);
float *result_floats(Call *call, const char *shape);
double *result_doubles(Call *call, const char *shape);
/* Uninitialised, and aligned to a cache line. */
void *scratch(Call *call, Size count, size_t item_size);
void *zeroed_scratch(Call *call, Size count, size_t item_size);
/* The one result, or a tuple of them in the order that they were made. */
PyObject *finish(Call *call);
