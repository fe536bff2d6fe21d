package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

func TestALateFailureJoinsTheResult(t *testing.T) {
	var out bytes.Buffer
	a := &app{stdout: &out, stderr: io.Discard, json: true}
	err := errors.Join(a.show(map[string]int{"steps": 3}, nil), a.writeObject(errors.New("disk full")))
	var got struct {
		Steps int
		Error errorJSON
	}
	if err = errors.Join(err, json.Unmarshal(out.Bytes(), &got)); err != nil || got.Steps != 3 || got.Error.Message != "disk full" {
		t.Errorf("got %s, %v", &out, err)
	}
}

func TestArgumentsAreNeverEchoedWithControlCharacters(t *testing.T) {
	const odd = "a\x1b[2J\nb\a"
	path := filepath.Join(t.TempDir(), odd)
	for _, args := range [][]string{
		{odd}, {"run", path}, {"run", "--" + odd}, {"devices", odd}, {"merge", path}, {"init", path}, {"init", path + "/x"},
	} {
		var out bytes.Buffer
		execute(t.Context(), args, &out, &out, nil)
		if text := out.String(); text == "" || strings.ContainsAny(text, "\x1b\a") || strings.Contains(text, "\nb") {
			t.Errorf("%q gave %q", args, text)
		}
	}
}
