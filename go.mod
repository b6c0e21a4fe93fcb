module gosolver

go 1.25.0

require gonum.org/v1/gonum v0.17.0

require pgregory.net/rapid v1.3.0
