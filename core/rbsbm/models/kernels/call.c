#include "call.h"

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>

#define UNKNOWN -1
#define CACHE_LINE 64

bool load_numpy(void) { return PyArray_ImportNumPyAPI() == 0; }

void begin(Call *call) {
    call->n_held = call->n_results = 0;
    call->stacked = call->failed = false;
    for (int letter = 0; letter < 128; letter++) call->size[letter] = UNKNOWN;
}

static PyObject *hold(Call *call, PyObject *object) {
    if (object && call->n_held == MOST_OBJECTS) {
        PyErr_SetString(PyExc_SystemError, "A kernel holds more than MOST_OBJECTS objects.");
        Py_CLEAR(object);
    }
    if (object) call->held[call->n_held++] = object;
    else call->failed = true;
    return object;
}

static bool agrees(Call *call, int letter, Size size) {
    if (call->size[letter] == UNKNOWN) call->size[letter] = size;
    return call->size[letter] == size;
}

static void *misfit(Call *call, const char *shape) {
    PyErr_Format(PyExc_ValueError, "An array does not have the shape (%s) that the others imply.", shape);
    call->failed = true;
    return NULL;
}

static const void *read_array(Call *call, PyObject *given, int type, const char *shape) {
    if (call->failed) return NULL;
    PyArrayObject *array = (PyArrayObject *)hold(call, PyArray_FROM_OTF(given, type, NPY_ARRAY_IN_ARRAY));
    if (!array) return NULL;
    int axes = strlen(shape), axis = 0;
    if (strchr(shape, '*')) {
        if (call->size['*'] == UNKNOWN) call->stacked = PyArray_NDIM(array) == axes;
        axes -= !call->stacked;
    }
    if (PyArray_NDIM(array) != axes) return misfit(call, shape);
    for (const char *letter = shape; *letter; letter++) {
        Size size = *letter == '*' && !call->stacked ? 1 : PyArray_DIM(array, axis++);
        if (!agrees(call, *letter, size)) return misfit(call, shape);
    }
    return PyArray_DATA(array);
}

const float *read_floats(Call *call, PyObject *array, const char *shape) {
    return read_array(call, array, NPY_FLOAT32, shape);
}

const double *read_doubles(Call *call, PyObject *array, const char *shape) {
    return read_array(call, array, NPY_FLOAT64, shape);
}

static PyObject *attribute(Call *call, PyObject *object, const char *name) {
    return call->failed ? NULL : hold(call, PyObject_GetAttrString(object, name));
}

Sparse read_sparse(Call *call, PyObject *matrix, const char *shape) {
    Sparse sparse = {0};
    PyObject *format = attribute(call, matrix, "format"), *sizes = attribute(call, matrix, "shape");
    if (!sizes || !PyArg_ParseTuple(sizes, "nn", &sparse.n_rows, &sparse.n_columns)) {
        call->failed = true;
        return sparse;
    }
    call->size['+'] = sparse.n_rows + 1;
    call->size['#'] = UNKNOWN;
    if (!PyUnicode_Check(format) || PyUnicode_CompareWithASCIIString(format, "csr") ||
        !agrees(call, shape[0], sparse.n_rows) || !agrees(call, shape[1], sparse.n_columns))
        misfit(call, shape);
    sparse.firsts = read_array(call, attribute(call, matrix, "indptr"), NPY_INT32, "+");
    sparse.columns = read_array(call, attribute(call, matrix, "indices"), NPY_INT32, "#");
    sparse.values = read_floats(call, attribute(call, matrix, "data"), "#");
    sparse.n_entries = call->size['#'];
    return sparse;
}

static void *result(Call *call, int type, const char *shape) {
    if (call->failed) return NULL;
    npy_intp sizes[NPY_MAXDIMS];
    int axes = 0;
    for (const char *letter = shape; *letter; letter++)
        if (*letter != '*' || call->stacked) sizes[axes++] = call->size[(int)*letter];
    PyObject *array = hold(call, PyArray_SimpleNew(axes, sizes, type));
    if (!array) return NULL;
    call->results[call->n_results++] = array;
    return PyArray_DATA((PyArrayObject *)array);
}

float *result_floats(Call *call, const char *shape) { return result(call, NPY_FLOAT32, shape); }

double *result_doubles(Call *call, const char *shape) { return result(call, NPY_FLOAT64, shape); }

/* From NumPy, which asks for huge pages. Those speed up scattered reads of a large network. */
void *scratch(Call *call, Size count, size_t item_size) {
    if (call->failed) return NULL;
    npy_intp bytes = count * item_size + CACHE_LINE;
    PyObject *array = hold(call, PyArray_SimpleNew(1, &bytes, NPY_UINT8));
    if (!array) return NULL;
    char *start = PyArray_DATA((PyArrayObject *)array);
    return start + -(uintptr_t)start % CACHE_LINE;
}

void *zeroed_scratch(Call *call, Size count, size_t item_size) {
    void *start = scratch(call, count, item_size);
    return start ? memset(start, 0, count * item_size) : NULL;
}

static PyObject *take_result(Call *call, int place) {
    return PyArray_Return((PyArrayObject *)Py_NewRef(call->results[place])); /* a number, if it has no axes */
}

PyObject *finish(Call *call) {
    PyObject *answer = NULL;
    if (!call->failed) answer = call->n_results == 1 ? take_result(call, 0) : PyTuple_New(call->n_results);
    for (int place = 0; answer && call->n_results > 1 && place < call->n_results; place++) {
        PyObject *item = take_result(call, place);
        if (item) PyTuple_SET_ITEM(answer, place, item);
        else Py_CLEAR(answer);
    }
    for (int place = 0; place < call->n_held; place++) Py_DECREF(call->held[place]);
    return answer;
}
