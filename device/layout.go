package device

import "slices"

// layout is a chip's graph: its labels run from 0, and each pair is listed once.
type layout struct {
	qubits int
	pairs  [][2]int
}

func (l *layout) join(a, b int) { l.pairs = append(l.pairs, [2]int{a, b}) }

func line(n int) layout { return grid(1, n) }

func ring(n int) layout {
	l := line(n)
	if n > 2 {
		l.join(0, n-1)
	}
	return l
}

func allToAll(n int) layout {
	l := layout{qubits: n, pairs: make([][2]int, 0, n*(n-1)/2)}
	for a := range n {
		for b := a + 1; b < n; b++ {
			l.join(a, b)
		}
	}
	return l
}

// span is the first and the last column of a row of qubits.
type span struct{ first, last int }

func (s span) holds(column int) bool { return s.first <= column && column <= s.last }

// addRow appends a chain of qubits, and returns the label that its column 0 would have.
func (l *layout) addRow(s span) int {
	origin := l.qubits - s.first
	for column := s.first; column < s.last; column++ {
		l.join(origin+column, origin+column+1)
	}
	l.qubits += s.last - s.first + 1
	return origin
}

func grid(rows, cols int) layout { return lattice(0, slices.Repeat([]span{{0, cols - 1}}, rows)) }

// lattice is a patch of the square lattice, numbered row by row from firstLabel.
func lattice(firstLabel int, rows []span) layout {
	l := layout{qubits: firstLabel}
	above := 0
	for r, row := range rows {
		origin := l.addRow(row)
		for column := row.first; r > 0 && column <= row.last; column++ {
			if rows[r-1].holds(column) {
				l.join(above+column, origin+column)
			}
		}
		above = origin
	}
	return l
}

// bridged is the heavy-hexagon lattice as IBM numbers it: a row, the qubits that bridge
// it to the next row, that row, and so on. A bridge stands at every fourth column, from
// starts[0] below the even rows and from starts[1] below the odd ones.
func bridged(rows []span, starts [2]int) layout {
	var l layout
	above := l.addRow(rows[0])
	for r := 1; r < len(rows); r++ {
		var columns []int
		for column := starts[(r-1)%2]; column <= rows[r].last; column += 4 {
			if rows[r-1].holds(column) && rows[r].holds(column) {
				columns = append(columns, column)
			}
		}
		firstBridge := l.qubits
		l.qubits += len(columns)
		origin := l.addRow(rows[r])
		for i, column := range columns {
			l.join(above+column, firstBridge+i)
			l.join(firstBridge+i, origin+column)
		}
		above = origin
	}
	return l
}

// heavyHex has the given number of rows of whole hexagons, each with 12 qubits around it.
func heavyHex(rows, cols int) layout {
	spans := slices.Repeat([]span{{0, 4*cols + 2}}, rows+1)
	spans[0].last -= 2
	if rows%2 == 1 {
		spans[rows].last -= 2
	} else {
		spans[rows].first += 2
	}
	return bridged(spans, [2]int{0, 2})
}

func heronLayout() layout { return bridged(slices.Repeat([]span{{0, 15}}, 8), [2]int{3, 1}) }

func eagleLayout() layout {
	rows := slices.Repeat([]span{{0, 14}}, 7)
	rows[0].last, rows[6].first = 13, 1
	return bridged(rows, [2]int{0, 2})
}

func garnetLayout() layout { return lattice(1, []span{{1, 2}, {0, 4}, {0, 4}, {0, 4}, {1, 3}}) }
