// Package verify compares a circuit with a protocol's channel.
//
// Prove answers for every input state. A datum is one of the nodes' qubits: node i
// has data i·w to i·w+w-1, where w is the network's Width. Distances are in the
// full diamond norm, which runs from 0 to 2. docs/reference/verification.md says what each
// verdict guarantees and why.
package verify
