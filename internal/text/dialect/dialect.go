// Package dialect lists the dialects of OpenQASM, for the packages that name one without writing it.
package dialect

// The names, as users give them. Package qasm says how each is written.
const (
	QASM3      = "qasm3"
	QASM2      = "qasm2"
	Braket     = "braket"
	Quantinuum = "quantinuum"
)

// Names lists them all.
func Names() []string { return []string{QASM3, QASM2, Braket, Quantinuum} }
