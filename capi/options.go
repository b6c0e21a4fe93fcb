package main

// #include "bridge.h"
import "C"

import (
	"reflect"

	"gosolver/gosolver"
)

//export gosolver_set_int
func gosolver_set_int(handle C.gosolver_handle, name *C.const_char, value C.int64_t) C.int32_t {
	return edit(handle, func(s *solver) { s.options[readText("name", name)] = int64(value) })
}

//export gosolver_set_float
func gosolver_set_float(handle C.gosolver_handle, name *C.const_char, value C.double) C.int32_t {
	return edit(handle, func(s *solver) { s.options[readText("name", name)] = float64(value) })
}

//export gosolver_set_floats
func gosolver_set_floats(handle C.gosolver_handle, name *C.const_char, n C.int64_t, values *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		s.options[readText("name", name)] = readFloats("values", values, between("n", n, 0, gosolver.MaxVariables))
	})
}

//export gosolver_set_text
func gosolver_set_text(handle C.gosolver_handle, name, value *C.const_char) C.int32_t {
	return edit(handle, func(s *solver) { s.options[readText("name", name)] = readText("value", value) })
}

//export gosolver_get_float
func gosolver_get_float(handle C.gosolver_handle, name *C.const_char, value *C.double) C.int32_t {
	return alone(handle, func(s *solver) error {
		name := readText("name", name)
		number := reflect.ValueOf(s.options[name])
		require(number.CanInt() || number.CanFloat(), C.GOSOLVER_ERROR_INPUT, "no number is set for option %.60q", name)
		view[float64]("value", value, 1)[0] = number.Convert(reflect.TypeFor[float64]()).Float()
		return nil
	})
}

//export gosolver_unset
func gosolver_unset(handle C.gosolver_handle, name *C.const_char) C.int32_t {
	return edit(handle, func(s *solver) { delete(s.options, readText("name", name)) })
}
