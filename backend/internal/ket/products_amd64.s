//go:build !purego

#include "textflag.h"

// Both functions take a positive multiple of 8 amplitudes.

// DOT adds a·b, part by part, to straight, and the same with a's parts swapped to crossed.
#define DOT(offset, straight, crossed) \
	VMOVUPD     offset(SI), Y8;   \
	VMOVUPD     offset(DI), Y9;   \
	VFMADD231PD Y8, Y9, straight; \
	VPERMILPD   $5, Y8, Y8;       \
	VFMADD231PD Y8, Y9, crossed

// FOLD adds four registers, and then the two halves, into x.
#define FOLD(a, b, c, y, x) \
	VADDPD       a, b, b;   \
	VADDPD       c, y, y;   \
	VADDPD       b, y, y;   \
	VEXTRACTF128 $1, y, X8; \
	VADDPD       X8, x, x

// func dotAVX2(a, b []complex128) (re, im float64)
TEXT ·dotAVX2(SB), NOSPLIT, $0-64
	MOVQ   a_base+0(FP), SI
	MOVQ   a_len+8(FP), CX
	MOVQ   b_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

loop:
	DOT(0, Y0, Y4)
	DOT(32, Y1, Y5)
	DOT(64, Y2, Y6)
	DOT(96, Y3, Y7)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $8, CX
	JGT  loop

	FOLD(Y3, Y2, Y1, Y0, X0)
	FOLD(Y7, Y6, Y5, Y4, X4)
	VHADDPD   X0, X0, X0
	VPERMILPD $1, X4, X4
	VHSUBPD   X4, X4, X4
	VMOVSD    X0, re+48(FP)
	VMOVSD    X4, im+56(FP)
	VZEROUPPER
	RET

// ADD_SCALED takes the factor's real part in Y0, and its imaginary part, signed, in Y1.
#define ADD_SCALED(offset) \
	VMOVUPD     offset(SI), Y2;     \
	VPERMILPD   $5, Y2, Y3;         \
	VFMADD213PD offset(DI), Y0, Y2; \
	VFMADD231PD Y3, Y1, Y2;         \
	VMOVUPD     Y2, offset(DI)

// func addScaledAVX2(sum, v []complex128, re, im float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-64
	MOVQ         sum_base+0(FP), DI
	MOVQ         sum_len+8(FP), CX
	MOVQ         v_base+24(FP), SI
	VBROADCASTSD re+48(FP), Y0
	VBROADCASTSD im+56(FP), Y1
	VXORPD       Y2, Y2, Y2
	VADDSUBPD    Y1, Y2, Y1

loop:
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADD_SCALED(64)
	ADD_SCALED(96)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $8, CX
	JGT  loop
	VZEROUPPER
	RET
