package csvtext

import (
	"math"
	"testing"
)

func TestFormulasStayText(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "line-4": "line-4", "節点": "節点", "a\r\nb": "a  b",
		"=1+1": "'=1+1", "+1": "'+1", "-a": "'-a", "@A1": "'@A1", "\t=1": "' =1", "＝1": "'＝1",
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestNumbersKeepEveryDigit(t *testing.T) {
	for value, want := range map[float64]string{math.Copysign(0, -1): "0", -0.1: "-0.1", 1.0 / 3: "0.3333333333333333", 1e-20: "1e-20"} {
		if got := Number(value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
