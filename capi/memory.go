package main

// #include "bridge.h"
import "C"

import (
	"slices"
	"unsafe"
)

// maxCount bounds a count that has no limit of its own, so that its product with a dimension cannot overflow.
const maxCount = 1<<31 - 1

// between returns a size that the caller gave, after checking it.
func between(name string, size C.int64_t, low, high int) int {
	if size < C.int64_t(low) || size > C.int64_t(high) { // require would allocate its arguments at every evaluation
		panic(failure(C.GOSOLVER_ERROR_SIZE, "%s is %d, but must be between %d and %d", name, size, low, high))
	}
	return int(size)
}

// exactly is between for a size that the problem has fixed.
func exactly(name string, size C.int64_t, want int) int {
	if size != C.int64_t(want) {
		panic(failure(C.GOSOLVER_ERROR_SIZE, "%s is %d, but must be the problem's %d", name, size, want))
	}
	return want
}

// view returns the caller's array of count values as a slice of the Go type G, which must be laid out as T is.
func view[G, T any](name string, array *T, count int) []G {
	if array == nil && count != 0 {
		panic(failure(C.GOSOLVER_ERROR_NULL, "%s is NULL", name))
	}
	return unsafe.Slice((*G)(unsafe.Pointer(array)), count)
}

// optional is view for an output that the caller may leave out. Then it is empty.
func optional[G, T any](array *T, count int) []G {
	if array == nil {
		return nil
	}
	return view[G]("", array, count)
}

func readFloats(name string, array *C.const_double, count int) []float64 {
	return slices.Clone(view[float64](name, array, count))
}

// readRows returns a copy of the caller's matrix.
func readRows(name string, array *C.const_double, rows, columns int) [][]float64 {
	values, matrix := readFloats(name, array, rows*columns), make([][]float64, rows)
	for i := range matrix {
		matrix[i] = values[i*columns : (i+1)*columns]
	}
	return matrix
}

func readText(name string, text *C.const_char) string {
	require(text != nil, C.GOSOLVER_ERROR_NULL, "%s is NULL", name)
	return C.GoString(text)
}

// writeText writes as much of text as fits before a zero byte, and returns its whole length.
func writeText(buffer *C.char, size C.int64_t, text string) int {
	if dst := view[byte]("text", buffer, between("size", size, 0, maxCount)); len(dst) > 0 {
		dst[copy(dst[:len(dst)-1], text)] = 0
	}
	return len(text)
}

// doubles lends values to C for the length of a call.
func doubles(values []float64) *C.double {
	return (*C.double)(unsafe.SliceData(values))
}
