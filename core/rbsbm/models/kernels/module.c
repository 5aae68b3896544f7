/* The extension module. _native.pyi describes its functions. */
#include "call.h"

#define TEXT(token) #token
#define TEXT_OF(macro) TEXT(macro)

typedef PyObject *Kernel(PyObject *module, PyObject *arguments);

Kernel times, tally, evaluate_links, sizes_and_entropy, move_memberships, fit_words, fit_numbers,
    describe_dirichlets, move_concentrations, sum_roles;

static PyMethodDef functions[] = {
    {"times", times, METH_VARARGS},
    {"tally", tally, METH_VARARGS},
    {"evaluate_links", evaluate_links, METH_VARARGS},
    {"sizes_and_entropy", sizes_and_entropy, METH_O},
    {"move_memberships", move_memberships, METH_VARARGS},
    {"fit_words", fit_words, METH_VARARGS},
    {"fit_numbers", fit_numbers, METH_VARARGS},
    {"describe_dirichlets", describe_dirichlets, METH_VARARGS},
    {"move_concentrations", move_concentrations, METH_VARARGS},
    {"sum_roles", sum_roles, METH_VARARGS},
    {NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_native", NULL, -1, functions};

#ifdef __AVX2__
__attribute__((target("no-avx"))) /* this function also runs on a processor that cannot run the rest */
#endif
PyMODINIT_FUNC PyInit__native(void) {
#ifdef __AVX2__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return PyErr_Format(PyExc_ImportError, "this processor lacks AVX2 or FMA");
#endif
    PyObject *module = load_numpy() ? PyModule_Create(&definition) : NULL;
    if (module && PyModule_AddStringConstant(module, "SOURCE_DIGEST", TEXT_OF(SOURCE_DIGEST)) < 0)
        Py_CLEAR(module);
    return module;
}
