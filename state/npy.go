package state

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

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
	for side < min(dim, 16) {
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
		nextSquare, nextMirror := squares((left + 2*side) % len(columns))
		if levels != 2 || side < 4 {
			for i, row := range within {
				for j, col := range within {
					encode(out[i*rowBytes+16*(left+j):], square[row*levels+col], mirror[col*levels+row])
				}
			}
			continue
		}
		// Four rows and four columns of qubits are 16 numbers in a row, at places that the compiler knows.
		for i := 0; i < side; i += 4 {
			memory.Prefetch(nextSquare[i*side:][:4*side])
			memory.Prefetch(nextMirror[i*side:][:4*side])
			for j := 0; j < side; j += 4 {
				a, b := (*[16]float64)(square[2*within[i]+within[j]:]), (*[16]float64)(mirror[2*within[j]+within[i]:])
				cells := out[i*rowBytes+16*(left+j):]
				for row, at := range [4]int{0, 1, 4, 5} {
					line, at := (*[64]byte)(cells[row*rowBytes:]), at&5
					encode(line[0:], a[2*at], b[at])
					encode(line[16:], a[2*at+1], b[at+2])
					encode(line[32:], a[2*at+4], b[at+8])
					encode(line[48:], a[2*at+5], b[at+10])
				}
			}
		}
	}
}

// encode puts an entry at the start of out, from its packed number and that of its mirror image.
func encode(out []byte, here, mirrored float64) {
	v := unpack(here, mirrored)
	binary.LittleEndian.PutUint64(out, math.Float64bits(real(v)))
	binary.LittleEndian.PutUint64(out[8:], math.Float64bits(imag(v)))
}
