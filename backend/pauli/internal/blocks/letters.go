package blocks

import "math"

// A qubit that is nearly sure to be in one state, as one is that a move has emptied,
// gives large terms in I and Z that nearly cancel. With the projector on the other
// state in place of Z there is one large term, and the rest are small on the state.
//
// mostlyClean is the greatest probability of that other state for which this is done.
const mostlyClean = 0.25

// leaning says that a bond's letter axis is (I − sign·σ)/2. Its axis is 0 on other bonds.
type leaning struct {
	axis int
	sign float64
}

// builder stores the blocks of a network in order.
type builder struct {
	*Network
	leaning []leaning
}

// store writes a fused matrix in the letters of its bonds, choosing those of its outputs.
func (n *builder) store(b *Block, d *dense, observed []bool) {
	b.Size, b.Slack = []float64{1}, d.slack
	for i, bond := range b.In {
		for index := range 3 << (2 * i) {
			b.Size = append(b.Size, min(b.Size[index%(1<<(2*i))], n.Size[4*int(bond)+1+index>>(2*i)]))
		}
		if l := n.leaning[bond]; l.axis != 0 {
			forDigit(d.data, d.outs<<(2*i), l.axis, func(identity, letter *float64) {
				*identity, *letter = *identity+l.sign**letter, -2*l.sign**letter
			})
		}
	}
	// Changing letters and using a row both round: by Unit for each term of a sum, times the sizes in the row.
	var mass float64
	for out := range d.outs {
		var sum float64
		for in := range b.Size {
			sum += math.Abs(d.data[in*d.outs+out])
		}
		mass = max(mass, sum)
	}
	b.Slack += Unit * mass * float64(d.outs+len(b.Size)+16)
	for bond, stride := b.FirstOut, 1; stride < d.outs; bond, stride = bond+1, 4*stride {
		if !observed[bond] {
			n.lean(b, d, bond, stride)
		}
	}
	b.compress(d)
}

// lean changes a letter of an output, if the block shows that it is nearly sure.
func (n *builder) lean(b *Block, d *dense, bond uint32, stride int) {
	for axis := 1; axis < 4; axis++ {
		mean, uncertainty := d.data[axis*stride], 2*b.Slack
		for in := 1; in < len(b.Size); in++ {
			uncertainty += math.Abs(d.data[in*d.outs+axis*stride]) * b.Size[in]
		}
		opposite := (1 - math.Abs(mean) + uncertainty) / 2
		if opposite > mostlyClean {
			continue
		}
		l := leaning{axis, math.Copysign(1, mean)}
		n.leaning[bond] = l
		forDigit(d.data, stride, axis, func(identity, letter *float64) { *letter = (*identity - l.sign**letter) / 2 })
		// By Cauchy and Schwarz, a letter that swaps the two states is worth at most this.
		sizes := n.Size[4*bond:][:4]
		for letter := 1; letter < 4; letter++ {
			sizes[letter] = 2 * math.Sqrt(opposite*(1-opposite))
		}
		sizes[axis] = opposite
		return
	}
}

// forDigit visits each pair of numbers whose indices differ by I against a letter in one digit.
func forDigit(data []float64, stride, letter int, visit func(identity, letter *float64)) {
	for start := 0; start < len(data); start += 4 * stride {
		for at := start; at < start+stride; at++ {
			visit(&data[at], &data[at+letter*stride])
		}
	}
}

// compress keeps the entries that are more than rounding error, and adds the rest to the slack.
func (b *Block) compress(d *dense) {
	const dust = 1e-14
	count := 0
	for _, v := range d.data {
		if math.Abs(v) > dust {
			count++
		}
	}
	b.starts, b.entries = make([]int32, d.outs+1), make([]Entry, 0, count)
	var mostLost float64
	for out := range d.outs {
		var lost float64
		for in := range b.Size {
			if v := d.data[in*d.outs+out]; math.Abs(v) > dust {
				b.entries = append(b.entries, Entry{v, in})
			} else {
				lost += math.Abs(v)
			}
		}
		b.starts[out+1], mostLost = int32(len(b.entries)), max(mostLost, lost)
	}
	b.Slack += mostLost
}
