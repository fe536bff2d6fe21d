package seconds

import "testing"

func TestFrom(t *testing.T) {
	for unit, want := range map[string]float64{"S": 68, "ms": 68e-3, "us": 68e-6, "\u00b5s": 68e-6, "\u03bcs": 68e-6, "ns": 68e-9, "GHz": 0, "": 0} {
		if got, known := From(68, unit); got != want || known != (want != 0) {
			t.Errorf("68 %s: got %g, %t", unit, got, known)
		}
	}
}

func TestFormat(t *testing.T) {
	for time, want := range map[float64]string{0: "0 ns", 68e-9: "68 ns", 2.312e-6: "2.31 µs", 999.9e-6: "1 ms", 12345: "12300 s"} {
		if got := Format(time); got != want {
			t.Errorf("%g: got %q, want %q", time, got, want)
		}
	}
}
