package state

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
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
	band := make([]byte, 16*side*dim)
	for top := 0; top < dim; top += side {
		for left := 0; left < dim; left += side {
			for i, row := range offsets[top : top+side] {
				d.encode(band[16*(i*dim+left):], row, offsets[left:left+side])
			}
		}
		if _, err := w.Write(band); err != nil {
			return err
		}
	}
	return nil
}

// encode puts some entries of one row at the start of out. The row and columns are spread.
func (d *Density) encode(out []byte, row int, cols []int) {
	for j, col := range cols {
		v, cell := d.entry(row, col), out[16*j:16*j+16]
		binary.LittleEndian.PutUint64(cell, math.Float64bits(real(v)))
		binary.LittleEndian.PutUint64(cell[8:], math.Float64bits(imag(v)))
	}
}
