package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHugePages(data []float64) {
	// The advice changes only the speed, so a refusal does not matter.
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data)), unix.MADV_HUGEPAGE)
}
