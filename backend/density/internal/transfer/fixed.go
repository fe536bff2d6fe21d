package transfer

var (
	oneBit   = []Width{Bit}
	twoBits  = []Width{Bit, Bit}
	oneQubit = []Width{Qubit}
)

// Zero prepares a wire in 0.
func Zero(w Width) *Map {
	if w == Bit {
		return Coin(0)
	}
	return newMap(nil, oneQubit, []float64{1, 0, 0, 1})
}

// Coin prepares a bit that is 1 with probability p.
func Coin(p float64) *Map { return newMap(nil, oneBit, []float64{1 - p, p}) }

// Trace discards a wire.
func Trace(w Width) *Map {
	if w == Bit {
		return newMap(oneBit, nil, []float64{1, 1})
	}
	return newMap(oneQubit, nil, []float64{1, 0, 0, 0})
}

// Read turns a qubit into the outcome of measuring it along a unit vector, with 0 for +1.
func Read(axis [3]float64) *Map {
	x, y, z := axis[0]/2, axis[1]/2, axis[2]/2
	return newMap(oneQubit, oneBit, []float64{.5, x, y, z, .5, -x, -y, -z})
}

// Write turns a bit into a qubit that points along a unit vector for 0, and against it for 1.
func Write(axis [3]float64) *Map {
	x, y, z := axis[0], axis[1], axis[2]
	return newMap(oneBit, oneQubit, []float64{1, 1, x, -x, y, -y, z, -z})
}

// Measure takes a qubit to itself, collapsed in the z basis, and the outcome.
func Measure() *Map {
	const i, z, one = 0, 3, 4
	data := make([]float64, 8*4)
	for row, signs := range map[int][2]float64{i: {1, 1}, z: {1, 1}, one + i: {1, -1}, one + z: {-1, 1}} {
		data[row*4+i], data[row*4+z] = signs[0]/2, signs[1]/2
	}
	return newMap(oneQubit, []Width{Qubit, Bit}, data)
}

// Flip turns a bit from 0 to 1 with probability up, and from 1 to 0 with probability down.
func Flip(up, down float64) *Map {
	return newMap(oneBit, oneBit, []float64{1 - up, down, up, 1 - down})
}

// Require clears the first of two bits unless the second holds the value.
func Require(value int) *Map {
	data := make([]float64, 4*4)
	for in := range 4 {
		out := in
		if in>>1 != value {
			out &^= 1
		}
		data[out*4+in] = 1
	}
	return newMap(twoBits, twoBits, data)
}

// Entries takes a qubit's Pauli coefficients to the digits 2·row + column of a
// real matrix, in which Y stands for the real -iY.
func Entries() *Map {
	return newMap(oneQubit, oneQubit, []float64{
		.5, 0, 0, .5,
		0, .5, -.5, 0,
		0, .5, .5, 0,
		.5, 0, 0, -.5,
	})
}
