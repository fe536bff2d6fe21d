package forest

// stepWork stands for the bookkeeping of one step on a small tensor.
const stepWork = 100

// scratchAmplitudes is how many amplitudes are handed out, from one allocation.
const scratchAmplitudes = 1 << 15

// pool hands out values, and takes all of them back at once.
type pool[T any] struct {
	values []*T
	used   int
}

func (p *pool[T]) take() *T {
	if p.used == len(p.values) {
		p.values = append(p.values, new(T))
	}
	p.used++
	return p.values[p.used-1]
}

// store holds a forest's memory, and counts what it uses.
type store struct {
	qubits  pool[Qubit]
	bonds   pool[leg]
	tensors pool[tensor]
	// scratch has been handed out up to its length.
	scratch []complex128
	offsets []int32

	limit func(amplitudes, work int) error
	// held is the amplitudes in all tensors, and work is about the nanoseconds spent.
	held, work int
	// The limit has allowed this much of each.
	heldAllowed, workAllowed int
}

// stopped carries the limit's error out of the arithmetic, to Run.
type stopped struct{ error }

// Run clears the forest and calls use. As the state grows and the work goes on, it asks
// limit, with the amplitudes about to be held and the work so far. An error ends the call.
func (f *Forest) Run(limit func(amplitudes, work int) error, use func()) (err error) {
	if f.scratch == nil {
		f.scratch = make([]complex128, 0, scratchAmplitudes)
	}
	for _, t := range f.tensors.values[:f.tensors.used] {
		t.data = nil
	}
	f.scratch, f.qubits.used, f.bonds.used, f.tensors.used = f.scratch[:0], 0, 0, 0
	f.limit, f.held, f.work, f.heldAllowed, f.workAllowed = limit, 0, 0, scratchAmplitudes, workBetweenChecks
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stopped:
			err = r.error
		default:
			panic(r)
		}
	}()
	use()
	return nil
}

// Work returns about the nanoseconds that the last Run spent on tensors.
func (f *Forest) Work() int { return f.work }

const workBetweenChecks = 1 << 22

func (s *store) hold(amplitudes int) {
	if s.held += amplitudes; s.held > s.heldAllowed {
		s.heldAllowed = s.held + s.held/4
		s.check()
	}
}

func (s *store) spend(work int) {
	if s.work += work; s.work > s.workAllowed {
		s.workAllowed = s.work + workBetweenChecks
		s.check()
	}
}

func (s *store) check() {
	if err := s.limit(s.held, s.work); err != nil {
		panic(stopped{err})
	}
}

// amplitudes returns a slice that holds anything.
func (s *store) amplitudes(n int) []complex128 {
	start := len(s.scratch)
	if start+n > cap(s.scratch) {
		if n > scratchAmplitudes/8 {
			return make([]complex128, n)
		}
		s.scratch, start = make([]complex128, 0, scratchAmplitudes), 0
	}
	s.scratch = s.scratch[:start+n]
	return s.scratch[start : start+n : start+n]
}

func (s *store) newTensor(data []complex128) *tensor {
	s.hold(len(data))
	t := s.tensors.take()
	t.legs, t.data, t.inward = t.legs[:0], data, nil
	return t
}
