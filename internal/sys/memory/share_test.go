package memory

import "testing"

func TestShareRefusesWhatOnlyFitsAlone(t *testing.T) {
	total, fit := Available(), 0
	end := Share(4, func(jobs int) { fit = jobs })
	defer end()
	if err := Require(total/64, "a small job", ""); err != nil || fit != 0 {
		t.Errorf("a job within its share: %v, crowded to %d", err, fit)
	}
	if err := Require(total*100, "a vast job", ""); err == nil || fit != 0 {
		t.Errorf("a job that never fits: %v, crowded to %d", err, fit)
	}
	if err := Require(total/10, "a large job", ""); err == nil || fit != 2 {
		t.Errorf("a job above its share: %v, crowded to %d", err, fit)
	}
	end()
	if err := Require(total/10, "a large job", ""); err != nil {
		t.Errorf("after the end: %v", err)
	}
}
