package gosolver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"gosolver/gosolver"
)

// The point of a triangle nearest to (2, 1). The function is never called outside the triangle.
func ExampleMinimize() {
	result, err := gosolver.Minimize(context.Background(), gosolver.Problem{
		X0:     []float64{0.5, 0.5},
		Func:   func(x []float64) float64 { return math.Pow(x[0]-2, 2) + math.Pow(x[1]-1, 2) },
		Lower:  []float64{0, 0},
		Linear: []gosolver.Row{{A: []float64{1, 1}, Lower: math.Inf(-1), Upper: 2}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.3f\n", result.Reason, result.X)
	// Output: converged at [1.500 0.500]
}

// The can with the least surface that holds one litre. One call gives the objective and the constraint.
func ExampleMinimize_nonlinear() {
	result, err := gosolver.Minimize(context.Background(), gosolver.Problem{
		X0: []float64{5, 5},
		Simulate: func(x, c []float64) (float64, error) {
			radius, height := x[0], x[1]
			c[0] = math.Pi * radius * radius * height / 1000
			return 2 * math.Pi * radius * (radius + height), nil
		},
		Lower:     []float64{1, 1},
		Nonlinear: []gosolver.Range{{Lower: 1, Upper: math.Inf(1)}},
	}, gosolver.Options{"workers": 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f cm² with radius and height %.1f\n", result.Fun, result.X)
	// Output: 554 cm² with radius and height [5.4 10.8]
}

func ExampleSession() {
	problem := gosolver.Problem{X0: []float64{20}, Lower: []float64{0}, Upper: []float64{100}}
	session, err := gosolver.NewSession(context.Background(), problem, gosolver.Options{"batch_size": 4})
	if err != nil {
		log.Fatal(err)
	}
	defer session.Close()
	for !session.Done() {
		for _, point := range session.Ask() {
			measured := math.Pow(point.X[0]-37, 2)
			if err := session.Tell(gosolver.Answer{ID: point.ID, Fun: measured}); err != nil {
				log.Fatal(err)
			}
		}
	}
	fmt.Printf("%.2f\n", session.Result().X)
	// Output: [37.00]
}

// A second call with a larger budget replays the first one's evaluations, and goes on.
func ExampleLoad() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "run.jsonl")
	problem := gosolver.Problem{X0: []float64{-1.2, 1}, Func: rosenbrock}
	for _, budget := range []int{10, 25} {
		options := gosolver.Options{"checkpoint": path, "maxfev": budget}
		result, err := gosolver.Minimize(context.Background(), problem, options)
		fmt.Println(result.NFev, result.NReplayed, err)
	}
	stored, err := gosolver.Load(path)
	fmt.Println(stored.Result.History.Len(), err)
	// Output:
	// 10 0 <nil>
	// 25 10 <nil>
	// 25 <nil>
}
