package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "aé\n",
		"with a mark":        "\xef\xbb\xbfaé\n",
		"CRLF":               "aé\r\n",
		"CR":                 "aé\r",
		"Windows-1252":       "a\xe9\n",
		"UTF-16":             "\xff\xfea\x00\xe9\x00\r\x00\n\x00",
		"UTF-16 big-endian":  "\xfe\xff\x00a\x00\xe9\x00\n",
		"UTF-16 and no mark": "a\x00\xe9\x00\n\x00",
		"UTF-32":             "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
	} {
		if got, err := Decode("f", []byte(data)); got != "aé\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestOtherCodePagesAreNotGuessed(t *testing.T) {
	if got, err := Decode("f", []byte("Zoë # \x96 é")); got != "Zoë # – é" || err != nil {
		t.Errorf("UTF-8 with one byte of Windows-1252: got %q, %v", got, err)
	}
	if _, err := Decode("f", []byte("a\n\xcc\xee\xf1\xea\xe2\xe0")); err == nil || !strings.Contains(err.Error(), "f:2: the text is neither") {
		t.Errorf("Windows-1251: got %v", err)
	}
}

func TestALoneCarriageReturnAmongLineFeedsIsRefused(t *testing.T) {
	if _, err := Decode("f", []byte("qubit q;\n// note\rx q;\n")); err == nil || !strings.Contains(err.Error(), "f:2: a lone carriage return") {
		t.Errorf("got %v", err)
	}
}

func TestRefusals(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if err := os.WriteFile(path, []byte("abc\nd\x00"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path  string
		limit int64
		want  string
	}{{path, 5, "limit of 5 bytes"}, {path, 6, "f:2: this is not a text file"}, {path + "x", 6, "fx: cannot read it"}, {dir, 1 << 20, "cannot read it"}} {
		if _, err := Read(c.path, c.limit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00"))
	f.Add([]byte("\xef\xbb\xbfa\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _ := Decode("f", data); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("got %q", text)
		}
	})
}
