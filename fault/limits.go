package fault

import (
	"fmt"

	"github.com/qgossip/qgossip/internal/display"
)

// MemoryError is the refusal of a job that does not fit in memory. Its kind is TooLarge.
type MemoryError struct {
	// What names the job, such as "the density matrix of 20 live qubits".
	What string
	// Need and Have are in bytes. They are floats because 8·4ⁿ outgrows any integer.
	Need, Have float64
	// Instead says what would work, or is empty.
	Instead string
}

func (e *MemoryError) Error() string { return new(e.describe()).Error() }

func (e *MemoryError) describe() Error {
	msg := fmt.Sprintf("%s needs %s of memory, and %s is available", e.What, display.Bytes(e.Need), display.Bytes(e.Have))
	return Error{Kind: TooLarge, Msg: msg, Hint: e.Instead}
}

// RoomError says that a circuit needs more qubits than the device has. Its kind is NoRoom.
type RoomError struct {
	Device string
	// Qubits counts the device's largest connected set of live qubits.
	Qubits         int
	Data, Ancillas int
	// Steps is how many of the scheduled steps fit, or -1 if there is no room even
	// for the initial state.
	Steps int
	// Fresh says that no ancilla can be used twice.
	Fresh bool
}

func (e *RoomError) Error() string { return new(e.describe()).Error() }

func (e *RoomError) describe() Error {
	msg := fmt.Sprintf("the circuit needs %d qubits (%d for the nodes and %d for ancillas), but %s has %d that are live and connected",
		e.Data+e.Ancillas, e.Data, e.Ancillas, e.Device, e.Qubits)
	if e.Fresh && e.Steps >= 0 {
		fit := fmt.Sprintf("%d steps fit", e.Steps)
		if e.Steps == 1 {
			fit = "1 step fits"
		}
		msg += "; without reset each step takes a fresh ancilla, so only " + fit
	}
	return Error{Kind: NoRoom, Msg: msg}
}
