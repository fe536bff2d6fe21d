package memory

// Floats allocates a state of n zeros. A large one is put on huge pages where the
// system offers them, which saves most of its page faults and address look-ups.
func Floats(n int) []float64 {
	const hugePage = 2 << 20 / 8
	data := make([]float64, n)
	if n >= 2*hugePage {
		adviseHugePages(data)
	}
	return data
}
