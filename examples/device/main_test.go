package main

// A path fits the lattice, so each step costs the six gates of its gadget.
func Example() {
	main()
	// Output: 290 steps in 1740 two-qubit gates: equal
}
