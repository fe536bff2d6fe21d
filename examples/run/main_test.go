package main

func Example() {
	main()
	// Output:
	// agrees: true proof: equal
	// ⟨z⟩ of the last three nodes: [-0.50 0.25 0.25]
}
