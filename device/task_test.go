package device

import (
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func TestTaskLimitsAreExact(t *testing.T) {
	d, err := Open("ionq")
	if err != nil {
		t.Fatal(err)
	}
	for shots, accepted := range map[int]bool{99: false, 100: true, 5000: true, 5001: false} {
		if err := d.CheckShots(shots); (err == nil) != accepted {
			t.Errorf("%d shots: %v", shots, err)
		}
	}
	c := circuit.New(1)
	for range 2000 {
		c.Add(circuit.GPi.On(0).With(0))
	}
	if err := d.CheckTask(c, 5_000_000); err != nil {
		t.Error(err)
	}
	if d.CheckTask(c, 5_000_001) == nil {
		t.Error("a byte too many was accepted")
	}
	if c.Add(circuit.GPi.On(0).With(0)); d.CheckTask(c, 1) == nil || d.Check(c) != nil {
		t.Error("a gate too many must stop a task, and only that")
	}
}
