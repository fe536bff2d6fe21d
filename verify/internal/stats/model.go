package stats

// Model is a predicted distribution of shots.
type Model struct {
	// Levels is the number of outcomes that a node can give.
	Levels int
	// Whole has the probability of each row, at its Index, or is nil.
	Whole []float64
	// Nodes has the probability that node i gives the outcome a, at [i][a].
	Nodes [][]float64
	// Pair gives the probability that node i gives a and node j > i gives b, or is nil.
	Pair func(i, j, a, b int) float64
	// NodeSlack and PairSlack are the furthest that Nodes and Pair can be from the true probabilities.
	NodeSlack, PairSlack float64
	// Sum, when not nil, has the probability of each total of the nodes' outcomes.
	Sum []float64
	// Slope, when not nil, is a change of Nodes to which the test should be most alert.
	Slope [][]float64
}

// NewModel returns the model that has this whole distribution.
func NewModel(whole []float64, nodes, levels int) *Model {
	m := &Model{Levels: levels, Whole: whole, Nodes: Table[float64](nodes, levels)}
	pairs, digits := Table[float64](nodes*nodes, levels*levels), make([]int, nodes)
	for index, p := range whole {
		if p == 0 {
			continue
		}
		for i := nodes - 1; i >= 0; i-- {
			digits[i], index = index%levels, index/levels
			m.Nodes[i][digits[i]] += p
			for j := i + 1; j < nodes; j++ {
				pairs[i*nodes+j][digits[i]*levels+digits[j]] += p
			}
		}
	}
	m.Pair = func(i, j, a, b int) float64 { return pairs[i*nodes+j][a*levels+b] }
	return m
}
