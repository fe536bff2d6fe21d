// Package summary holds what a command tells a person: facts, tables and sentences.
// The terminal and the page each lay the same summary out in their own way.
package summary

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/qgossip/qgossip/internal/diag"
)

// Summary is built from top to bottom. Its zero value is empty.
type Summary struct {
	// Sections stand apart from each other. The first has the command's answer.
	Sections [][]Passage
	ended    bool
}

// Passage is a table, a list of facts (rows with no header), a sentence or a listing.
type Passage struct {
	Header     []string
	Rows       [][]string
	Text, Code string
}

// Section starts a new section, which appears once it has something in it.
func (s *Summary) Section() { s.ended = true }

// Fact adds a labelled value.
func (s *Summary) Fact(label, format string, args ...any) {
	if last := s.last(); last == nil || last.Header != nil || last.Rows == nil {
		s.add(Passage{})
	}
	s.Row(label, fmt.Sprintf(format, args...))
}

// Table starts a section with a table, which Row fills.
func (s *Summary) Table(header ...string) {
	s.Section()
	s.add(Passage{Header: printable(header)})
}

// Row adds to the table just started.
func (s *Summary) Row(cells ...string) {
	last := s.last()
	last.Rows = append(last.Rows, printable(cells))
}

// Say adds a line of prose.
func (s *Summary) Say(format string, args ...any) {
	s.add(Passage{Text: diag.Printable(fmt.Sprintf(format, args...))})
}

// Paragraph starts a section with a line of prose.
func (s *Summary) Paragraph(format string, args ...any) {
	s.Section()
	s.Say(format, args...)
}

// Notes adds a line for each note.
func (s *Summary) Notes(notes ...string) {
	for _, note := range notes {
		s.Say("Note: %s", note)
	}
}

// Listing starts a section with whole lines that are to be copied as they are.
func (s *Summary) Listing(code string) {
	s.Section()
	s.add(Passage{Code: code})
}

func (s *Summary) add(p Passage) {
	if s.last() == nil {
		s.Sections, s.ended = append(s.Sections, nil), false
	}
	section := &s.Sections[len(s.Sections)-1]
	*section = append(*section, p)
}

// last returns the last passage of the open section, or nil.
func (s *Summary) last() *Passage {
	if s.ended || s.Sections == nil {
		return nil
	}
	section := s.Sections[len(s.Sections)-1]
	return &section[len(section)-1]
}

func printable(cells []string) []string {
	clean := make([]string, len(cells))
	for i, cell := range cells {
		clean[i] = diag.Printable(cell)
	}
	return clean
}

// WriteText lays the summary out for a terminal, in aligned columns.
func (s *Summary) WriteText(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, section := range s.Sections {
		if i > 0 {
			fmt.Fprintln(columns)
		}
		for _, p := range section {
			if p.Header != nil {
				fmt.Fprintln(columns, strings.Join(p.Header, "\t"))
			}
			for _, row := range p.Rows {
				fmt.Fprintln(columns, strings.Join(row, "\t"))
			}
			if p.Text != "" {
				fmt.Fprintln(columns, p.Text)
			}
			fmt.Fprint(columns, p.Code)
		}
	}
	return columns.Flush()
}
