package main

func Example() {
	main()
	// Output: stayed 0.70, exchanged 0.30
}
