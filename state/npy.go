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
	buffer := append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)
	offsets := make([]int, dim)
	for i := range offsets {
		offsets[i] = d.spread(i)
	}
	for _, row := range offsets {
		for _, col := range offsets {
			v := d.entry(row, col)
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(real(v)))
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(imag(v)))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
		buffer = buffer[:0]
	}
	return nil
}
