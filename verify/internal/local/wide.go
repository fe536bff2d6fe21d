package local

import "math"

// Unit is the unit roundoff of float64.
const Unit = 0x1p-53

// wide is a complex number with about 32 digits: lo collects what rounding takes from hi.
type wide struct{ hi, lo complex128 }

func (x wide) value() complex128 { return x.hi + x.lo }

// addProduct adds a·b to hi, and the rounding errors of both operations to lo.
func addProduct(hi, lo, a, b float64) (float64, float64) {
	product := float64(a * b) // the conversion forbids fusing it into the sum
	sum := hi + product
	part := sum - hi
	return sum, lo + ((hi - (sum - part)) + (product - part) + math.FMA(a, b, -product))
}

// plus returns x + c·y.
func (x wide) plus(c complex128, y wide) wide {
	lo := x.lo + c*y.lo
	reHi, reLo, imHi, imLo := real(x.hi), real(lo), imag(x.hi), imag(lo)
	if re := real(c); re != 0 {
		reHi, reLo = addProduct(reHi, reLo, re, real(y.hi))
		imHi, imLo = addProduct(imHi, imLo, re, imag(y.hi))
	}
	if im := imag(c); im != 0 {
		reHi, reLo = addProduct(reHi, reLo, -im, imag(y.hi))
		imHi, imLo = addProduct(imHi, imLo, im, real(y.hi))
	}
	return wide{complex(reHi, imHi), complex(reLo, imLo)}
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
