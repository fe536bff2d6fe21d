//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Best returns the fastest implementation that this processor runs.
func Best() Kernels {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return Kernels{Pair: pairAVX2, Rows: rowsAVX2, Gather: gatherAVX2, Scatter: scatterAVX2}
	}
	return Plain
}

var adjacent = [Lanes]int{0, 1, 2, 3, 4, 5, 6, 7}

func gatherAVX2(tile, state []float64, routes []Route, lanes *[Lanes]int) {
	if *lanes == adjacent {
		gatherLines(tile, state, routes)
	} else {
		gatherLanes(tile, state, routes, lanes)
	}
}

func scatterAVX2(tile, state []float64, routes []Route, lanes *[Lanes]int) {
	if *lanes == adjacent {
		scatterLines(tile, state, routes)
	} else {
		scatterLanes(tile, state, routes, lanes)
	}
}

//go:noescape
func pairAVX2(tile []float64, bases []int32, a, b int, m *[4]float64)

//go:noescape
func rowsAVX2(tile []float64, bases []int32, m *Rows, buffer []float64)

//go:noescape
func gatherLines(tile, state []float64, routes []Route)

//go:noescape
func scatterLines(tile, state []float64, routes []Route)

//go:noescape
func gatherLanes(tile, state []float64, routes []Route, lanes *[Lanes]int)

//go:noescape
func scatterLanes(tile, state []float64, routes []Route, lanes *[Lanes]int)
