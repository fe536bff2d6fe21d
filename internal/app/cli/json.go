package cli

import (
	"bytes"
	"encoding/json"
	"io"

	"github.com/qgossip/qgossip/fault"
)

// remarksJSON is what standard error says, as keys that join those of any result.
type remarksJSON struct {
	Error       *errorJSON    `json:"error,omitempty"`
	OtherErrors []errorJSON   `json:"other_errors,omitempty"`
	Messages    []messageJSON `json:"messages,omitempty"`
}

type messageJSON struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

type errorJSON struct {
	Kind    string   `json:"kind"`
	Message string   `json:"message"`
	File    *string  `json:"file"`
	Line    *int     `json:"line"`
	Column  *int     `json:"column"`
	Hint    *string  `json:"hint"`
	Details []string `json:"details,omitempty"`
}

func nullIfZero[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

// writeObject writes the one object of --json: the result, the failure, or both.
func (a *app) writeObject(failure error) error {
	if a.result == nil && failure == nil {
		return nil
	}
	remarks := remarksJSON{Messages: a.messages}
	for _, e := range fault.All(failure) {
		one := errorJSON{e.Kind.String(), e.Msg, nullIfZero(e.File), nullIfZero(e.Line), nullIfZero(e.Column), nullIfZero(e.Hint), e.Details}
		if remarks.Error == nil {
			remarks.Error = &one
		} else {
			remarks.OtherErrors = append(remarks.OtherErrors, one)
		}
	}
	switch {
	case a.result == nil:
		return writeJSON(a.stdout, remarks)
	case failure == nil && a.messages == nil:
		return a.result(a.stdout)
	}
	// A result may be too large to hold as text, so its keys are joined on as they are written.
	var first bytes.Buffer
	if err := writeJSON(&first, remarks); err != nil {
		return err
	}
	return a.result(&newOpening{a.stdout, append(bytes.TrimSuffix(first.Bytes(), []byte("\n}\n")), ',')})
}

// newOpening passes an object on with other text in place of its opening brace.
type newOpening struct {
	w       io.Writer
	opening []byte
}

func (o *newOpening) Write(text []byte) (int, error) {
	if o.opening == nil || len(text) == 0 {
		return o.w.Write(text)
	}
	if _, err := o.w.Write(o.opening); err != nil {
		return 0, err
	}
	o.opening = nil
	n, err := o.w.Write(text[1:])
	return n + 1, err
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
