//go:build !unix

package eval

func canMap(int) bool { return true }
