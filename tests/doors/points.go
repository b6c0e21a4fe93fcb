// Command doors prints the points that a method evaluates on the problem of test_install.py.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"gosolver/gosolver"
)

func main() {
	problem := gosolver.Problem{X0: []float64{-1.2, 1}, Func: func(x []float64) float64 {
		fmt.Println(x[0], x[1])
		// The conversions forbid fused multiply-adds, which would round otherwise than C and Python.
		return float64(10*math.Abs(x[1]-float64(x[0]*x[0]))) + math.Abs(1-x[0])
	}}
	method := os.Args[1]
	if method != "nsqn" {
		problem.Linear = []gosolver.Row{{A: []float64{1, 1}, Lower: math.Inf(-1), Upper: 1.5}}
	}
	options := gosolver.Options{"method": method, "seed": 7}
	if _, err := gosolver.Minimize(context.Background(), problem, options); err != nil {
		log.Fatal(err)
	}
}
