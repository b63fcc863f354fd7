/* Python tells a compiled method nothing of which one it is. So each that is redirected needs a C function of its own,
 * a door, which adds its number. There is one of each number for both calling conventions that numpy's methods use. */
#include <Python.h>

static PyObject *(*behind_vector_doors)(int number, PyObject *self, PyObject **items, Py_ssize_t count, PyObject *names);
static PyObject *(*behind_tuple_doors)(int number, PyObject *self, PyObject *items, PyObject *keywords);

#define DOOR_COUNT 128

/* The numbers are in octal, from 0 to 0177. */
#define EIGHT(EACH, n) EACH(n##0) EACH(n##1) EACH(n##2) EACH(n##3) EACH(n##4) EACH(n##5) EACH(n##6) EACH(n##7)
#define SIXTY_FOUR(EACH, n)                                                 \
    EIGHT(EACH, n##0) EIGHT(EACH, n##1) EIGHT(EACH, n##2) EIGHT(EACH, n##3) \
    EIGHT(EACH, n##4) EIGHT(EACH, n##5) EIGHT(EACH, n##6) EIGHT(EACH, n##7)
#define ALL_NUMBERS(EACH) SIXTY_FOUR(EACH, 00) SIXTY_FOUR(EACH, 01)

#define DEFINE_DOORS(number)                                                                                     \
    static PyObject *vector_door_##number(PyObject *self, PyObject **items, Py_ssize_t count, PyObject *names) { \
        return behind_vector_doors(number, self, items, count, names);                                           \
    }                                                                                                            \
    static PyObject *tuple_door_##number(PyObject *self, PyObject *items, PyObject *keywords) {                  \
        return behind_tuple_doors(number, self, items, keywords);                                                \
    }
#define VECTOR_DOOR(number) (PyCFunction)(void (*)(void))vector_door_##number,
#define TUPLE_DOOR(number) (PyCFunction)(void (*)(void))tuple_door_##number,

ALL_NUMBERS(DEFINE_DOORS)
static const PyCFunction vector_doors[DOOR_COUNT] = {ALL_NUMBERS(VECTOR_DOOR)};
static const PyCFunction tuple_doors[DOOR_COUNT] = {ALL_NUMBERS(TUPLE_DOOR)};

/* The record from which Python calls a compiled method, or NULL if the object is of no known kind. A function of
 * Cython's starts as a builtin one does, and there is its own `m_self`; under the limited API it does neither. */
static PyMethodDef *record_of(PyObject *method) {
    if (Py_IS_TYPE(method, &PyMethodDescr_Type)) return ((PyMethodDescrObject *)method)->d_method;
    if (!strstr(Py_TYPE(method)->tp_name, "cython_function_or_method")) return NULL;
    if (Py_TYPE(method)->tp_basicsize < (Py_ssize_t)sizeof(PyCFunctionObject)) return NULL;
    return ((PyCFunctionObject *)method)->m_self == method ? ((PyCFunctionObject *)method)->m_ml : NULL;
}
