package circuit

// TimeUnit is the unit of a delay's length.
type TimeUnit uint8

// The units of a delay. Any other operation has the zero TimeUnit.
const (
	Seconds TimeUnit = iota + 1
	// Ticks are the steps of a device's clock, which OpenQASM calls dt.
	Ticks
	// UnknownUnit is that of a delay in OpenQASM 2, which states none.
	UnknownUnit
)

// Delay returns a wait of the qubits, which start it together. It is a Barrier with
// a Unit and its length as the one parameter, so only what keeps time has to know it.
func Delay(length float64, unit TimeUnit, qubits ...int) Op {
	return Op{Gate: Barrier, Unit: unit, Qubits: qubits, Params: []float64{length}}
}

// IsDelay reports whether the operation is a barrier that takes time.
func (op Op) IsDelay() bool { return op.Unit != 0 }
