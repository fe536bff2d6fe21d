package graphfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"
	"os"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

const (
	maxBytes = 64 << 20
	// markReach covers every mark of binaryFormats.
	markReach = 512
)

var binaryFormats = []struct {
	offset     int
	mark, name string
}{
	{0, "PK\x03\x04", "a zip archive, as workbooks, Gephi's projects and .npz files are"},
	{257, "ustar", "a tar archive"},
	{0, "\xfd7zXZ", "compressed with xz"},
	{0, "\x93NUMPY", "a NumPy array"},
	{0, "\x80\x04\x95", "a Python pickle"},
	{0, "\x80\x05\x95", "a Python pickle"},
	{0, "MATLAB 5.0", "a MATLAB file"},
	{0, "MATLAB 7.3", "a MATLAB file"},
	{0, "\x89HDF", "an HDF5 file"},
	{0, "X\n\x00\x00", "an R object"},
	{0, "RDX3\n", "an R workspace"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook"},
	{0, "\xe2\x9b\xbe gt", "a graph-tool file"},
}

// ReadText returns the text of the file at path, for Parse. It undoes gzip and bzip2.
func ReadText(path string) (string, error) {
	// A pipe can be read only once, and textfile words every failure to open.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return textfile.Read(path, maxBytes)
	}
	file, err := os.Open(path)
	if err != nil {
		return textfile.Read(path, maxBytes)
	}
	defer file.Close()
	data, err := unpack(bufio.NewReader(file))
	switch {
	case err != nil:
		return "", At(path, 0, err)
	case data == nil:
		return textfile.Read(path, maxBytes)
	}
	return textfile.Decode(path, data)
}

// unpack returns the content of a compressed file, and nil for any other.
func unpack(file *bufio.Reader) (data []byte, err error) {
	start, _ := file.Peek(markReach) // a shorter file gives what it has
	var content io.Reader
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		content, err = gzip.NewReader(file)
	case bytes.HasPrefix(start, []byte("BZh")) && bytes.Index(start, []byte("1AY&SY")) == len("BZh9"):
		content = bzip2.NewReader(file)
	default:
		return nil, refuseBinary(start)
	}
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(content, maxBytes+1))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot unpack it: %w", err)
	case len(data) > maxBytes:
		return nil, diag.TooLarge("", "unpacked, the file is larger than the limit of %s", memory.Format(maxBytes))
	}
	return data, refuseBinary(data)
}

func refuseBinary(data []byte) error {
	for _, f := range binaryFormats {
		marked := bytes.HasPrefix(data[min(f.offset, len(data)):], []byte(f.mark))
		if marked && bytes.IndexByte(data[:min(markReach, len(data))], 0) >= 0 {
			return diag.Hinted("unpack it, or export the network as GraphML or CSV", "this is %s, which is not read", f.name)
		}
	}
	return nil
}
