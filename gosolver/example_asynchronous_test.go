package gosolver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"gosolver/gosolver"
)

// A simulation that takes uneven time, and hangs where x[0] is negative.
func ExampleMinimize_asynchronous() {
	problem := gosolver.Problem{
		X0: []float64{0, 0},
		SimulateContext: func(ctx context.Context, x, _ []float64) (float64, error) {
			takes := time.Duration(math.Abs(math.Sin(1e9*x[1])) * float64(time.Millisecond))
			if x[0] < 0 {
				takes = time.Hour
			}
			select { // a real one would use exec.CommandContext
			case <-time.After(takes):
				return math.Pow(x[0]-1, 2) + math.Pow(x[1]-2, 2), nil
			case <-ctx.Done():
				return 0, ctx.Err()
			}
		},
	}
	options := gosolver.Options{"workers": 8, "asynchronous": true, "eval_timeout": 500 * time.Millisecond}
	result, err := gosolver.Minimize(context.Background(), problem, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", result.X)
	// Output: [1.000 2.000]
}
