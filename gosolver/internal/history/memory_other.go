//go:build !unix

package history

func canMap(int) bool { return true }
