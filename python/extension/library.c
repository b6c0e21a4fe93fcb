/* Loads libgosolver on demand. A Go runtime does not survive fork, so a child forgets it and loads its own. */
#include "extension.h"

#include <string.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

Library library;
long forks;

#ifdef _WIN32

static void *open_library(PyObject *path) {
    wchar_t *name = PyUnicode_AsWideCharString(path, NULL);
    HMODULE opened = name ? LoadLibraryW(name) : NULL;
    if (name && !opened) {
        PyErr_SetFromWindowsErr(0);
    }
    PyMem_Free(name);
    return opened;
}

#define dlsym(opened, name) GetProcAddress((HMODULE)(opened), name)

#else

static void forget_in_child(void) {
    memset(&library, 0, sizeof library);
    forks++;
}

static void *open_library(PyObject *path) {
    static int watching;
    PyObject *name = PyUnicode_EncodeFSDefault(path);
    if (!name) {
        return NULL;
    }
    if (!watching) {
        watching = pthread_atfork(NULL, NULL, forget_in_child) == 0;
    }
    void *opened = dlopen(PyBytes_AsString(name), RTLD_NOW | RTLD_LOCAL);
    Py_DECREF(name);
    return opened ? opened : PyErr_Format(PyExc_OSError, "cannot load gosolver's library: %s", dlerror());
}

#endif

PyObject *load_library(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *path;
    if (!PyArg_ParseTuple(args, "U", &path)) {
        return NULL;
    }
    if (library.version) { /* another thread came first */
        return Py_NewRef(Py_None);
    }
    void *opened = open_library(path);
    if (!opened) {
        return NULL;
    }
    Library found;
    int complete = 1;
#define FIND(name) complete &= (found.name = (__typeof__(found.name))dlsym(opened, "gosolver_" #name)) != NULL;
    FUNCTIONS(FIND)
#undef FIND
    if (!complete || strcmp(found.version(), GOSOLVER_VERSION) != 0) {
        return PyErr_Format(PyExc_OSError, "%U is not version %s of gosolver's library", path, GOSOLVER_VERSION);
    }
    library = found;
    return Py_NewRef(Py_None);
}

PyObject *is_loaded(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    return PyBool_FromLong(library.version != NULL);
}
