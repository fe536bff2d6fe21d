package state

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// squareSide is the rows and columns of qubits that are encoded together.
const squareSide = 16

// WriteNPY writes ρ as a NumPy array of complex128 in C order.
func (d *Density) WriteNPY(w io.Writer) error {
	const magic = "\x93NUMPY\x01\x00"
	dim := d.Dim()
	header := fmt.Sprintf("{'descr': '<c16', 'fortran_order': False, 'shape': (%d, %d), }", dim, dim)
	// The data start at a multiple of 64 bytes.
	header += strings.Repeat(" ", 63-(len(magic)+2+len(header))%64) + "\n"
	if _, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)); err != nil {
		return err
	}
	offsets := d.spreadAll()
	// A square of rows and columns is one run of Packed, and its mirror image is
	// another. Going square by square reads each cache line once.
	side := 1
	for side < min(dim, squareSide) {
		side *= d.Levels
	}
	// Threads fill a few bands of rows at once, which are then written in order.
	bands := min(dim/side, parallel.Threads(0), 4)
	rowBytes := 16 * dim
	buffer := make([]byte, bands*side*rowBytes)
	for top := 0; top < dim; top += bands * side {
		filled := min(bands, (dim-top)/side)
		err := parallel.For(context.Background(), 0, filled, func(_, band int) {
			d.encodeRows(buffer[band*side*rowBytes:], offsets[top+band*side], offsets, side)
		})
		if err == nil {
			_, err = w.Write(buffer[:filled*side*rowBytes])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// encodeRows puts side rows at the start of out. The first of them, top, and the columns are spread.
func (d *Density) encodeRows(out []byte, top int, columns []int, side int) {
	levels, within, rowBytes := d.Levels, columns[:side], 16*len(columns)
	squares := func(left int) (square, mirror []float64) {
		return d.Packed[top*levels+columns[left]:][:side*side], d.Packed[columns[left]*levels+top:][:side*side]
	}
	for left := 0; left < len(columns); left += side {
		square, mirror := squares(left)
		if quickSquares && levels == 2 && side == squareSide {
			nextSquare, nextMirror := squares((left + 2*side) % len(columns))
			encodeSquare(out[16*left:], rowBytes, square, mirror, nextSquare, nextMirror)
			continue
		}
		for i, row := range within {
			cells := out[i*rowBytes+16*left:][:16*side]
			for j, col := range within {
				v, cell := unpack(square[row*levels+col], mirror[col*levels+row]), (*[16]byte)(cells[16*j:])
				binary.LittleEndian.PutUint64(cell[:8], math.Float64bits(real(v)))
				binary.LittleEndian.PutUint64(cell[8:], math.Float64bits(imag(v)))
			}
		}
	}
}
