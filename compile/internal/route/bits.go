package route

import "github.com/qgossip/qgossip/circuit"

// outcomeBits hands out the bits of the register m. Each belongs to one qubit, so
// blocks on different qubits never wait for each other's bit.
type outcomeBits struct {
	// first is the number of the register's first bit.
	first int
	// numbers holds the bit for a qubit's first, second ... outcome within a block.
	numbers map[[2]int32]int
	// The present block's own bits, and how many it has taken from each qubit.
	placed map[int]int
	taken  map[int32]int32
}

// write returns the bit for one of the block's own, which a measurement of q writes.
func (o *outcomeBits) write(own int, q int32) int {
	if o.numbers == nil {
		o.numbers, o.placed, o.taken = map[[2]int32]int{}, map[int]int{}, map[int32]int32{}
	}
	if _, ok := o.placed[own]; !ok {
		key := [2]int32{q, o.taken[q]}
		if _, ok := o.numbers[key]; !ok {
			o.numbers[key] = o.first + len(o.numbers)
		}
		o.placed[own] = o.numbers[key]
		o.taken[q]++
	}
	return o.placed[own]
}

// read returns the condition on the placed bits. A bit that the block has not
// written is 0, so it stands for one that nothing writes.
func (o *outcomeBits) read(c *circuit.Condition) *circuit.Condition {
	const nobody = -1
	if c == nil {
		return nil
	}
	placed := &circuit.Condition{Value: c.Value, Negate: c.Negate, And: o.read(c.And)}
	for _, bit := range c.Bits {
		if number, ok := o.placed[bit]; ok {
			bit = number
		} else if bit >= o.first {
			own := bit
			bit = o.write(own, nobody)
			delete(o.placed, own)
		}
		placed.Bits = append(placed.Bits, bit)
	}
	return placed
}

func (o *outcomeBits) endBlock() {
	clear(o.placed)
	clear(o.taken)
}
