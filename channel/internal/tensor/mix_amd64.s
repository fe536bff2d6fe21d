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
