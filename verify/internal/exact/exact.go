// Package exact is arithmetic with 400 bits, against which tests hold the proof's allowances for rounding.
package exact

import (
	"math"
	"math/big"
)

const precision = 400

// Float returns v with room for exact sums and products.
func Float(v float64) *big.Float { return big.NewFloat(v).SetPrec(precision) }

// Number is a complex number. Make one with Of.
type Number struct{ re, im *big.Float }

// Of returns z.
func Of(z complex128) Number { return Number{Float(real(z)), Float(imag(z))} }

// Real returns v.
func Real(v float64) Number { return Of(complex(v, 0)) }

// Plus returns a + b.
func (a Number) Plus(b Number) Number {
	return Number{Float(0).Add(a.re, b.re), Float(0).Add(a.im, b.im)}
}

// Minus returns a - b.
func (a Number) Minus(b Number) Number { return a.Plus(b.Times(Of(-1))) }

// Times returns a·b.
func (a Number) Times(b Number) Number {
	product := func(x, y *big.Float) *big.Float { return Float(0).Mul(x, y) }
	return Number{Float(0).Sub(product(a.re, b.re), product(a.im, b.im)), Float(0).Add(product(a.re, b.im), product(a.im, b.re))}
}

// Conj returns the conjugate.
func (a Number) Conj() Number { return Number{a.re, Float(0).Neg(a.im)} }

// Abs returns the modulus, rounded.
func (a Number) Abs() float64 {
	re, _ := a.re.Float64()
	im, _ := a.im.Float64()
	return math.Hypot(re, im)
}

// Weight returns the sum of the squared moduli.
func Weight(entries ...complex128) Number {
	total := Of(0)
	for _, z := range entries {
		total = total.Plus(Of(z).Times(Of(z).Conj()))
	}
	return total
}

// Exchanged returns the probability that exchanges on one edge leave its nodes swapped.
func Exchanged(alphas []float64) Number {
	swapped := Of(0)
	for _, alpha := range alphas {
		swapped = swapped.Plus(Real(alpha).Times(Of(1).Minus(swapped).Minus(swapped)))
	}
	return swapped
}
