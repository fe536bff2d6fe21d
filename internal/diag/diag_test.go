package diag

import "fmt"

func ExampleError() {
	fmt.Println(&Error{
		File: "ghz.qasm", Line: 6, Column: 3, Source: "\t swpa q[0], q[1];",
		Msg: `unknown gate "swpa"`, Hint: Suggest("swpa", []string{"sx", "swap", "cswap"}),
	})
	// Output:
	// ghz.qasm:6:3: unknown gate "swpa"
	//       swpa q[0], q[1];
	//       ^
	// hint: did you mean "swap"?
}

func ExampleChoices() {
	fmt.Println(Choices("torus", []string{"path", "ring"}))
	// Output: choose from path, ring
}
