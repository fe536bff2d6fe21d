package partition

import (
	"fmt"
	"testing"
)

func TestJoinedNumbersShareASet(t *testing.T) {
	p := New(4)
	last := p.New()
	if !p.Join(last, 3) || !p.Join(3, 1) || p.Join(1, last) {
		t.Error("Join misreports whether two numbers were apart")
	}
	if got := fmt.Sprint(p.Find(last), p.Sets()); got != "1 [[0] [1 3 4] [2]]" {
		t.Errorf("got %s", got)
	}
}
