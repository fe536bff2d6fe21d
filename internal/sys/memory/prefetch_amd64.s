//go:build !purego

#include "textflag.h"

// func Prefetch(data []float64)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVQ data_base+0(FP), AX
	MOVQ data_len+8(FP), CX

line:
	PREFETCHT1 (AX)
	ADDQ       $64, AX
	SUBQ       $8, CX
	JG         line
	RET
