package figure

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"testing"
)

func TestEachCellHasItsValuesColour(t *testing.T) {
	h := &Heat{Width: Width, X: []float64{0, 10}, Y: []float64{0, 1}, Low: -1, High: 1}
	h.Panels = []Panel{{Columns: [][]float64{{-1, 7}, {0, math.NaN()}}}}
	var file bytes.Buffer
	if err := Write(&file, h, PNG); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	// Places are shares of the picture, from its top left.
	for at, want := range map[[2]float64]color.RGBA{
		{0.3, 0.7}: rgb(0xa5162b), {0.3, 0.25}: rgb(0x17529a), {0.65, 0.7}: rgb(0xf9f7f4), {0.65, 0.25}: gapColour,
	} {
		size := picture.Bounds().Size()
		if got := color.RGBAModel.Convert(picture.At(int(at[0]*float64(size.X)), int(at[1]*float64(size.Y)))); got != want {
			t.Errorf("at %v the colour is %v, want %v", at, got, want)
		}
	}
}
