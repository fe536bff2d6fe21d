package fault_test

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"testing"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/qasm"
)

func ExampleOf() {
	_, err := qasm.Parse("ghz.qasm", "OPENQASM 3;\ninclude \"stdgates.inc\";\nqubit[2] q;\n  swpa q[0], q[1];")
	f := fault.Of(err)
	fmt.Println(f.Kind, f.File, f.Line, f.Column)
	fmt.Println(f.Msg)
	fmt.Println(f.Hint)
	// Output:
	// bad_input ghz.qasm 4 3
	// unknown gate "swpa"
	// did you mean "swap"?
}

func TestEveryErrorIsDescribed(t *testing.T) {
	placed := &fault.Error{File: "a.yaml", Line: 2, Column: 3, Msg: "no", Hint: "yes"}
	large := &fault.MemoryError{What: "it", Need: 2048, Have: 1024, Instead: "less"}
	const needs = "it needs 2 KiB of memory, and 1 KiB is available"
	for _, c := range []struct {
		err  error
		want []*fault.Error
	}{
		{nil, nil},
		{io.EOF, []*fault.Error{{Msg: "EOF"}}},
		{fmt.Errorf("run 3: %w, sadly", placed), []*fault.Error{{File: "a.yaml", Line: 2, Column: 3, Msg: "run 3: no, sadly", Hint: "yes"}}},
		{errors.Join(placed, errors.Join(large, io.EOF)), []*fault.Error{placed, {Kind: fault.TooLarge, Msg: needs, Hint: "less"}, {Msg: "EOF"}}},
		{fmt.Errorf("%w or %w", &fault.Error{Kind: fault.TooLarge, Msg: "long"}, io.EOF), []*fault.Error{{Kind: fault.TooLarge, Msg: "long or EOF"}}},
	} {
		if got := fault.All(c.err); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%v: got %q, want %q", c.err, got, c.want)
		}
	}
	if placed.Msg != "no" {
		t.Error("describing an error changed it")
	}
	if kind := fault.Of(&fault.RoomError{}).Kind; kind != fault.NoRoom {
		t.Errorf("no room is %v", kind)
	}
}

func TestNoControlCharacterIsEchoed(t *testing.T) {
	e := &fault.Error{File: "a\nb", Line: 1, Column: 2, Msg: "c\x1b[2J", Hint: "d\u009be", Source: "\tf\a"}
	if got, want := e.Error(), "a b:1:2: c [2J\n     f \n     ^\nhint: d e"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestACauseKeepsItsHintUnderAMarker(t *testing.T) {
	marker, cause := &fault.Error{Kind: fault.TooLarge, Msg: "too much"}, &fault.Error{Msg: "no", Hint: "yes"}
	got := fault.All(fmt.Errorf("%w for %w", marker, errors.Join(cause, io.EOF)))
	if want := []*fault.Error{{Kind: fault.TooLarge, Msg: "too much for no", Hint: "yes"}, {Msg: "EOF"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}
