package qasm

import (
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func delaysOf(t *testing.T, text string) (c *circuit.Circuit, delays []circuit.Op) {
	t.Helper()
	c, err := Parse("a", text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	for _, op := range c.Ops {
		if op.IsDelay() {
			op.Line = 0
			delays = append(delays, op)
		}
	}
	return c, delays
}

func TestDelaysKeepTheirLengthsWhereAFormatHasThem(t *testing.T) {
	const opaque = "OPENQASM 2.0; opaque delay(t) a; opaque delay_14(t) a; qreg q[1];"
	for _, test := range []struct {
		text   string
		keptBy Format
		want   circuit.Op
	}{
		{header3 + "delay[100us] q[1];", QASM3, circuit.Delay(1e-4, circuit.Seconds, 1)},
		{header3 + "delay[2.5 µs] q[1], q[0];", QASM3, circuit.Delay(2.5e-6, circuit.Seconds, 1, 0)},
		{header3 + "delay[1e-10s];", QASM3, circuit.Delay(1e-10, circuit.Seconds, 0, 1, 2, 3)},
		{header3 + "if (c[0]) { delay[1_600dt] q[2]; }", QASM3, circuit.Delay(1600, circuit.Ticks, 2)},
		{"OPENQASM 3; bit[1] c; c[0] = measure $1; delay[8ns] $1;", QASM3, circuit.Delay(8e-9, circuit.Seconds, 1)},
		{opaque + "delay_14(160.0) q[0];", QASM2, circuit.Delay(160, circuit.UnknownUnit, 0)},
	} {
		c, got := delaysOf(t, test.text)
		if want := []circuit.Op{test.want}; !reflect.DeepEqual(got, want) {
			t.Errorf("%s\ngives %+v, want %+v", test.text, got, want)
		}
		for format := range dialects {
			var text strings.Builder
			if err := Write(&text, c, format); err != nil {
				t.Fatal(err)
			}
			_, back := delaysOf(t, text.String())
			if format == test.keptBy && !reflect.DeepEqual(back, got) || format != test.keptBy && !strings.Contains(text.String(), "// delay[") {
				t.Errorf("%s reads back with %+v:\n%s", format, back, &text)
			}
		}
	}
}

func TestFaultyDelaysAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		header3 + "delay[5min] q[0];":                  `unknown unit of time "min"`,
		header3 + "delay[1e999s] q[0];":                "cannot read the duration",
		header2 + "opaque delay(t) a; delay(-1) q[0];": "cannot have the length -1",
	} {
		if _, err := Parse("a", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %q", text, err, want)
		}
	}
}
