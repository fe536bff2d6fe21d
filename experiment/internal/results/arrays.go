package results

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// array is a matrix of bytes with a row for each shot.
type array struct {
	data          []byte
	shots, length int
	// byColumn says that the data is in Fortran's order.
	byColumn bool
}

func (a array) at(shot, i int) byte {
	if a.byColumn {
		return a.data[i*a.shots+shot]
	}
	return a.data[shot*a.length+i]
}

// addArray records a row for each shot. A few bytes of a file can expand to many
// shots, so the limits are checked first.
func (r *reader) addArray(v value, shots, width int, bit func(shot, i int) byte) error {
	const maxExpandedShots, bytesPerRow = 20_000_000, 64
	if shots > maxExpandedShots {
		return diag.PastLimit(r.errorAt(v.at, "save counts in place of single shots", "the array has more shots than the limit of %d", maxExpandedShots))
	}
	if r.size != 0 && width != r.size {
		return r.wrongWidth(width)
	}
	distinct := min(shots, 1<<min(width, 30))
	if err := memory.Require(float64(distinct)*float64(width+bytesPerRow), r.name, ""); err != nil {
		return err
	}
	row := make([]byte, width)
	for shot := range shots {
		for i := range row {
			row[i] = '0' + bit(shot, i)&1
		}
		if err := r.add(v.at, string(row), 1); err != nil {
			return err
		}
	}
	return nil
}

// readBitArray reads Qiskit's BitArray, in which each shot is a big-endian number.
func (r *reader) readBitArray(register value) error {
	width, err := r.whole(register.get("num_bits"), "the number of bits")
	if err != nil {
		return err
	}
	a, err := r.numpy(register.either("array"), "u1")
	if err != nil {
		return err
	}
	if width > 8*a.length || width <= 8*(a.length-1) {
		return r.errorAt(register.at, "", "a shot has %d bytes, which does not fit %d bits", a.length, width)
	}
	return r.addArray(register, a.shots, width, func(shot, i int) byte { return a.at(shot, a.length-1-i/8) >> (i % 8) })
}

// readBooleans reads truth values in the order of the bits: a NumPy array, or a
// tensor of IBM's service, which packs them from the low end of each byte.
func (r *reader) readBooleans(register value) error {
	if register.kind == quoted {
		a, err := r.numpy(register, "b1")
		if err != nil {
			return err
		}
		return r.addArray(register, a.shots, a.length, a.at)
	}
	if kind := register.get("dtype"); kind.text != "bool" {
		return r.errorAt(kind.at, "", "expected an array of bool, found %.40q", kind.text)
	}
	shape, err := r.wholes(register.get("shape"), "a length")
	if err != nil {
		return err
	}
	shots, width, err := r.matrixShape(register, shape)
	if err != nil {
		return err
	}
	data, err := r.expand(register.either("data"))
	if err != nil {
		return err
	}
	if len(data) != (shots*width+7)/8 {
		return r.errorAt(register.at, "", "the array's data does not fit its shape")
	}
	return r.addArray(register, shots, width, func(shot, i int) byte { return data[(shot*width+i)/8] >> ((shot*width + i) % 8) })
}

func (r *reader) matrixShape(v value, shape []int) (shots, length int, err error) {
	for len(shape) > 2 && shape[0] == 1 {
		shape = shape[1:]
	}
	switch {
	case len(shape) != 2 || shape[1] == 0:
		return 0, 0, r.errorAt(v.at, "save the shots of one circuit, with one set of parameters", "expected an array of shots by bits, found the shape %v", shape[:min(len(shape), 8)])
	case float64(shape[0]+1)*float64(shape[1]) > 8*maxArrayBytes:
		return 0, 0, r.arrayTooLarge(v)
	}
	return shape[0], shape[1], nil
}

func (r *reader) arrayTooLarge(v value) error {
	return diag.PastLimit(r.errorAt(v.at, "save counts in place of single shots", "the array is larger than the limit of %s", memory.Format(maxArrayBytes)))
}

// expand decodes base64, and then zlib if that is what it holds.
func (r *reader) expand(v value) ([]byte, error) {
	packed, err := base64.StdEncoding.DecodeString(v.text)
	if err != nil {
		return nil, r.errorAt(v.at, "", "the array is not in base64: %v", err)
	}
	// The first pass only measures, so that nothing is allocated for a bomb.
	stream, err := zlib.NewReader(bytes.NewReader(packed))
	size := int64(0)
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(stream, maxArrayBytes+1))
	}
	if size > maxArrayBytes {
		return nil, r.arrayTooLarge(v)
	} else if err != nil {
		return packed, nil //nolint:nilerr // not compressed, or damaged: the caller checks the contents
	}
	data := make([]byte, size)
	if stream, err = zlib.NewReader(bytes.NewReader(packed)); err == nil {
		_, err = io.ReadFull(stream, data)
	}
	return data, err
}

var numpyHeader = regexp.MustCompile(`^\{'descr': '[|<>=](\w+)', 'fortran_order': (True|False), 'shape': \(([\d, ]*)\)`)

// numpy decodes a .npy file whose elements are of the given one-byte type.
func (r *reader) numpy(v value, element string) (a array, err error) {
	data, err := r.expand(v)
	if err != nil {
		return a, err
	}
	damaged := func() (array, error) { return a, r.errorAt(v.at, "", "the array is damaged, or is not NumPy's") }
	if len(data) < 12 || !bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return damaged()
	}
	start, length := 10, int64(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int64(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > min(int64(len(data)-start), 1<<16) {
		return damaged()
	}
	header := numpyHeader.FindStringSubmatch(string(data[start:][:length]))
	if header == nil {
		return damaged()
	}
	if header[1] != element {
		return a, r.errorAt(v.at, "", "the array's elements are of NumPy's type %.20s, and not %s", header[1], element)
	}
	var shape []int
	for field := range strings.FieldsSeq(strings.ReplaceAll(header[3], ",", " ")) {
		n, err := strconv.ParseInt(field, 10, 48)
		if err != nil {
			return a, r.arrayTooLarge(v)
		}
		shape = append(shape, int(n))
	}
	a.data, a.byColumn = data[start:][length:], header[2] == "True"
	if a.shots, a.length, err = r.matrixShape(v, shape); err == nil && len(a.data) != a.shots*a.length {
		return damaged()
	}
	return a, err
}
