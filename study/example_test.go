package study_test

import (
	"context"
	"fmt"
	"os"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/study"
)

func Example() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "study"))
	defer os.RemoveAll(dir) //nolint:errcheck // a temporary folder

	var o experiment.Options
	o.Compile.Device = must(device.Open("ibm-heron"))
	s, _, err := study.Create(ctx, dir, "../configs/paper.yaml", study.Design{Steps: []int{0, 6, 12}}, o)
	if err == nil {
		err = s.Rehearse(ctx, o)
	}
	if err != nil {
		panic(err)
	}
	a := must(s.Analyse(ctx, study.Options{Rehearsal: true}))
	fmt.Printf("%d circuits, α = %.1f\n", len(s.Circuits), a.Alpha.Value)
	// Output: 9 circuits, α = 0.5
}
