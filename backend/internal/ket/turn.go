package ket

// Turn is a one-qubit matrix, row by row.
type Turn [4]complex128

// NoTurn is the identity.
var NoTurn = Turn{1, 0, 0, 1}

// After returns the product in which b acts first.
func (t *Turn) After(b *Turn) Turn {
	return Turn{t[0]*b[0] + t[1]*b[2], t[0]*b[1] + t[1]*b[3], t[2]*b[0] + t[3]*b[2], t[2]*b[1] + t[3]*b[3]}
}

// Apply multiplies the amplitudes, in place, by the matrix at a position.
func (t *Turn) Apply(amplitudes []complex128, position int) {
	if *t == NoTurn {
		return
	}
	one := 1 << position
	for i := 0; i < len(amplitudes); i = Next(i, one) {
		a, b := amplitudes[i], amplitudes[i+one]
		amplitudes[i], amplitudes[i+one] = t[0]*a+t[1]*b, t[2]*a+t[3]*b
	}
}

// ApplyPair multiplies the amplitudes, in place, by a matrix on two positions, the first highest.
func ApplyPair(amplitudes []complex128, m *[16]complex128, first, second int) {
	two, one := 1<<first, 1<<second
	diagonal := true
	for i, z := range m {
		diagonal = diagonal && (i%5 == 0 || z == 0)
	}
	for i := 0; i < len(amplitudes); i = Next(i, two|one) {
		at := amplitudes[i:]
		a, b, c, d := at[0], at[one], at[two], at[two|one]
		if diagonal {
			at[0], at[one], at[two], at[two|one] = m[0]*a, m[5]*b, m[10]*c, m[15]*d
			continue
		}
		at[0] = m[0]*a + m[1]*b + m[2]*c + m[3]*d
		at[one] = m[4]*a + m[5]*b + m[6]*c + m[7]*d
		at[two] = m[8]*a + m[9]*b + m[10]*c + m[11]*d
		at[two|one] = m[12]*a + m[13]*b + m[14]*c + m[15]*d
	}
}
