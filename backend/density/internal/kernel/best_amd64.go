//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// assembled lists the implementations in assembly that this processor runs, the fastest last.
func assembled() []Kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	narrow := Kernels{
		Pairs: pairsAVX2, Rows: rowsAVX2, Signs: signsAVX2,
		Gather: gatherer(gatherLines, gatherTwos, gatherLanes), Scatter: scatterer(scatterLines, scatterTwos, scatterLanes),
	}
	if !cpu.X86.HasAVX512F {
		return []Kernels{narrow}
	}
	wide := narrow
	wide.Pairs = pairsAVX512
	return []Kernels{narrow, wide}
}

// loopFor chooses a loop by how many numbers lie side by side in the state.
func loopFor[Loop any](r *Routing, lines, twos, lanes Loop) Loop {
	switch {
	case r.Lanes == [LaneBits]int{1, 2, 4}:
		return lines
	case len(r.Routes) > 1 && r.Routes[1].State == 1:
		return twos
	}
	return lanes
}

func gatherer(lines, twos, lanes gatherLoop) gatherLoop {
	return func(tile, state []float64, origin int, r *Routing, next int) {
		loopFor(r, lines, twos, lanes)(tile, state, origin, r, next)
	}
}

func scatterer(lines, twos, lanes scatterLoop) scatterLoop {
	return func(tile, state []float64, origin int, r *Routing) {
		loopFor(r, lines, twos, lanes)(tile, state, origin, r)
	}
}

//go:noescape
func signsAVX2(tile []float64, bases []int32, s *Signs, shared uint64)

//go:noescape
func pairsAVX2(tile []float64, bases []int32, list []Pair)

//go:noescape
func pairsAVX512(tile []float64, bases []int32, list []Pair)

//go:noescape
func rowsAVX2(tile []float64, bases []int32, m *Rows, buffer []float64)

//go:noescape
func gatherLines(tile, state []float64, origin int, r *Routing, next int)

//go:noescape
func gatherTwos(tile, state []float64, origin int, r *Routing, next int)

//go:noescape
func gatherLanes(tile, state []float64, origin int, r *Routing, next int)

//go:noescape
func scatterLines(tile, state []float64, origin int, r *Routing)

//go:noescape
func scatterTwos(tile, state []float64, origin int, r *Routing)

//go:noescape
func scatterLanes(tile, state []float64, origin int, r *Routing)
