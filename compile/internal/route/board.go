package route

import "slices"

// What a qubit holds when it holds no token.
const (
	clean int32 = -1
	dirty int32 = -2
)

// A board is the chip at one moment of a plan.
type board struct {
	cells []cell
	// at gives the qubit of each token that is on the board.
	at []int32
	tally
}

type cell struct {
	content int32
	// ready is when the qubit is next free, after its reset if it needs one.
	ready float32
}

type tally struct {
	gates int
	cost  float64
	// tension is what the coming steps are expected to cost in hops, up to a constant.
	tension float64
	// hash is equal on boards with the same contents.
	hash uint64
}

func (t *tally) score() float64 { return t.cost + t.tension }

// A layout gives the qubit of each datum's token.
type layout []int32

func newBoard(j *job, c *chip, start layout) *board {
	b := &board{cells: slices.Repeat([]cell{{content: clean}}, c.size()), at: make([]int32, j.tokens)}
	for token, q := range start {
		b.cells[q].content, b.at[token] = int32(token), q
	}
	return b
}

func (b *board) copyFrom(other *board) *board {
	b.cells, b.at, b.tally = append(b.cells[:0], other.cells...), append(b.at[:0], other.at...), other.tally
	return b
}

func (b *board) holds(token int32) bool { return b.cells[b.at[token]].content == token }

// An action is one move of a plan.
type action struct {
	verb verb
	// crossed says that the operands of a gate also trade qubits.
	crossed bool
	// qubits holds the operands. For an exchange they are the shape's three wires,
	// then the qubit that purifies the coin.
	qubits [4]int32
	token  int32
	shape  *shape
	gate   *gate
}

type verb uint8

const (
	hop      verb = iota // two linked qubits trade contents
	exchange             // a whole block: a shape does the next task
	begin                // the block of the next routine starts; hops before it are moves
	claim                // a hole becomes a token in 0
	apply                // a gate of the routine acts
	release              // a token is discarded
	end                  // the routine's block is over
)

func hopOn(a, b int32) action { return action{verb: hop, qubits: [4]int32{a, b}} }

// hopGates returns the number of gates that trade two contents. With reset, a dirty
// hole is made clean first.
func hopGates(a, b int32, fresh bool) int {
	if !fresh {
		a, b = max(a, clean), max(b, clean)
	}
	switch {
	case a == b:
		return 0
	case a == clean || b == clean:
		return 2
	}
	return 3
}

// fingerprint hashes a content on a qubit.
func fingerprint(content, q int32) uint64 {
	x := (uint64(content)<<32 | uint64(q)) * 0x9e3779b97f4a7c15
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return x ^ x>>29
}
