package ledger

// Sets is a union-find forest over numbers from 0.
type Sets []int

// New adds a set of one number, and returns that number.
func (s *Sets) New() int {
	*s = append(*s, len(*s))
	return len(*s) - 1
}

// Find returns the smallest number in the set that holds i.
func (s Sets) Find(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join merges the sets that hold i and j.
func (s Sets) Join(i, j int) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}
