module gosolver

go 1.25.0

require gonum.org/v1/gonum v0.17.0

require (
	github.com/pelletier/go-toml/v2 v2.4.3
	golang.org/x/text v0.23.0
	pgregory.net/rapid v1.3.0
)
