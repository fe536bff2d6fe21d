// Package textfile is the one reader of users' text files. It takes them as
// editors and spreadsheets save them, and returns UTF-8 with \n line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Name returns how messages refer to the file at path.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// Read returns the text of the file at path, which may hold at most limit bytes.
func Read(path string, limit int64) (string, error) {
	file := os.Stdin
	if path != Stdin {
		var err error
		if file, err = os.Open(path); err != nil {
			return "", unreadable(path, err)
		}
		defer file.Close()
	}
	// A file tells its size. A pipe does not, so its buffer doubles until it ends.
	size := min(1<<16, limit)
	if info, err := file.Stat(); err == nil && info.Size() > 0 {
		size = info.Size()
	}
	var data []byte
	for ; size <= limit; size = max(min(2*size, limit), size+1) {
		// Decoding makes a second copy.
		if err := memory.Require(2*float64(size), "reading "+Name(path), ""); err != nil {
			return "", err
		}
		buffer := make([]byte, size+1)
		read, err := io.ReadFull(file, buffer[copy(buffer, data):])
		if data = buffer[:len(data)+read]; errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return Decode(Name(path), data)
		} else if err != nil {
			return "", unreadable(path, err)
		}
	}
	return "", &diag.Error{Kind: fault.TooLarge, File: Name(path), Msg: "the file is larger than the limit of " + memory.Format(float64(limit))}
}

func unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: cannot read it: %w", Name(path), err)
}

// Decode turns a file's bytes into text. Bytes that are neither UTF-8, UTF-16 nor
// UTF-32 are taken as Windows-1252, unless they look like another code page.
func Decode(name string, data []byte) (string, error) {
	var err error
	if enc := wideEncoding(data); enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", &diag.Error{File: name, Msg: "cannot decode the text: " + err.Error(), Hint: "save it as UTF-8"}
		}
	} else if !utf8.Valid(data) {
		if data, err = fromWindows1252(name, data); err != nil {
			return "", err
		}
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\r\n", "\n"), "\r\n", "\n")
	if !strings.Contains(strings.TrimRight(text, "\n"), "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", &diag.Error{
			File: name, Line: 1 + strings.Count(text[:at], "\n"),
			Msg: "this is not a text file: it holds a zero byte", Hint: "save it as plain text in UTF-8",
		}
	}
	// Readers differ on whether this ends a comment, so a proof could be of another circuit than the one that runs.
	if at := strings.IndexByte(strings.TrimRight(text, "\r\n"), '\r'); at >= 0 {
		return "", &diag.Error{
			File: name, Line: 1 + strings.Count(text[:at], "\n"),
			Msg: "a lone carriage return stands within this line", Hint: "save the file with one kind of line end",
		}
	}
	return strings.ReplaceAll(text, "\r", "\n"), nil
}

// wideEncoding returns the UTF-16 or UTF-32 that data is in, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero half of its first, ASCII, character.
	paired := len(data) >= 2 && len(data)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), paired && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), paired && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// fromWindows1252 decodes the bytes that are not UTF-8, and keeps those that are,
// since a file that two editors have saved can hold both.
func fromWindows1252(name string, data []byte) ([]byte, error) {
	// Western words have an accent here and there. Other scripts fill whole words.
	const longestRun = 3
	text, run, stray := make([]byte, 0, len(data)), 0, false
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		switch {
		case r < utf8.RuneSelf:
			run, stray = 0, false
		case size == 1:
			r, run, stray = charmap.Windows1252.DecodeByte(data[0]), run+1, true
		case stray: // in another code page, some pairs of bytes are UTF-8 by chance
			run += size
		}
		if run > longestRun {
			return nil, &diag.Error{
				File: name, Line: 1 + bytes.Count(text, []byte("\n")),
				Msg: "the text is neither Unicode nor Windows-1252", Hint: "save it as UTF-8",
			}
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text, nil
}
