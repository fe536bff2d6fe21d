package diag

import (
	"fmt"
	"strings"
)

// Suggest returns `did you mean "x"?` for the known word nearest to a mistyped
// one, or "" when none is near.
func Suggest(word string, known []string) string {
	const longestWord = 64
	if len(word) > longestWord {
		return ""
	}
	typed := []rune(strings.ToLower(word))
	best, bestDistance := "", 1+max(1, len(typed)/3)
	for _, candidate := range known {
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// Choices is Suggest, or else a list of the known words.
func Choices(word string, known []string) string {
	if hint := Suggest(word, known); hint != "" {
		return hint
	}
	return "choose from " + strings.Join(known, ", ")
}

// editDistance counts insertions, deletions, changes and exchanges of neighbours.
func editDistance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			change := previous[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
