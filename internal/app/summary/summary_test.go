package summary

import (
	"strings"
	"testing"
)

func TestTextKeepsItsShapeWhateverTheCellsHold(t *testing.T) {
	var s Summary
	s.Section()
	s.Fact("Gap", "%g", 0.1)
	s.Fact("Steps", "7")
	s.Notes("one\n\ntwo")
	s.Table("Node", "value")
	s.Row("a\tb\x1b", "1")
	s.Fact("After", "the table")
	s.Listing("network:\n  nodes: 2\n")
	s.Section()
	var text strings.Builder
	const want = "Gap    0.1\nSteps  7\nNote: one  two\n\nNode   value\na b    1\nAfter  the table\n\nnetwork:\n  nodes: 2\n"
	if err := s.WriteText(&text); err != nil || text.String() != want {
		t.Errorf("got %q, %v", text.String(), err)
	}
	if table := s.Sections[1][0]; len(table.Header) != 2 || len(table.Rows) != 1 {
		t.Errorf("the table is %q", table)
	}
}
