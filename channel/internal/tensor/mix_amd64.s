//go:build !purego

#include "textflag.h"

// func mixRunsAVX2(a, b *float64, length, stride, end int, alpha float64)
TEXT ·mixRunsAVX2(SB), NOSPLIT, $0-48
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DI
	MOVQ         length+16(FP), R8
	MOVQ         stride+24(FP), R9
	MOVQ         end+32(FP), R10
	VBROADCASTSD alpha+40(FP), Y0
	XORQ         BX, BX            // where the run starts

run:
	MOVQ BX, AX
	LEAQ (BX)(R8*1), CX

four:
	VMOVUPD (SI)(AX*8), Y1
	VMOVUPD (DI)(AX*8), Y2
	VSUBPD  Y1, Y2, Y3
	VMULPD  Y0, Y3, Y3
	VADDPD  Y3, Y1, Y1
	VSUBPD  Y3, Y2, Y2
	VMOVUPD Y1, (SI)(AX*8)
	VMOVUPD Y2, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     four

	ADDQ R9, BX
	CMPQ BX, R10
	JLT  run

	VZEROUPPER
	RET

// ADDROW adds to the entries at out the row of the change that starts at a byte, times Y0 to Y3.
#define ADDROW(row, out) \
	VBROADCASTSD row+0(DX), Y4  \
	VBROADCASTSD row+8(DX), Y5  \
	VBROADCASTSD row+16(DX), Y6 \
	VBROADCASTSD row+24(DX), Y7 \
	VMULPD       Y0, Y4, Y4     \
	VMULPD       Y1, Y5, Y5     \
	VMULPD       Y2, Y6, Y6     \
	VMULPD       Y3, Y7, Y7     \
	VADDPD       Y5, Y4, Y4     \
	VADDPD       Y6, Y4, Y4     \
	VADDPD       Y7, Y4, Y4     \
	VADDPD       out, Y4, Y4    \
	VMOVUPD      Y4, out

// func addChangeAVX2(out, x, change *float64, stride, blocks int)
TEXT ·addChangeAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ change+16(FP), DX
	MOVQ stride+24(FP), R8
	MOVQ blocks+32(FP), BX
	SHLQ $3, R8            // one stride in bytes
	LEAQ (R8)(R8*2), R9    // and three

block:
	MOVQ R8, CX

four:
	VMOVUPD (SI), Y0
	VMOVUPD (SI)(R8*1), Y1
	VMOVUPD (SI)(R8*2), Y2
	VMOVUPD (SI)(R9*1), Y3
	ADDROW(0, (DI))
	ADDROW(32, (DI)(R8*1))
	ADDROW(64, (DI)(R8*2))
	ADDROW(96, (DI)(R9*1))
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $32, CX
	JGT     four

	ADDQ R9, SI
	ADDQ R9, DI
	DECQ BX
	JGT  block

	VZEROUPPER
	RET
