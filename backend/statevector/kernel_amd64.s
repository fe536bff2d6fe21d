//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// In every kernel AX is the index, CX its end and BX its fixed bits. DI is the
// start, SI the matrix, DX the way to the partner, and R8 to R10 the strides.
#define BEGIN \
	MOVQ sweep_start(AX), DI;       \
	MOVQ sweep_lanes(AX), SI;       \
	MOVQ sweep_size(AX), CX;        \
	MOVQ sweep_fixed(AX), BX;       \
	MOVQ sweep_partner(AX), DX;     \
	MOVQ sweep_strides(AX), R8;     \
	MOVQ sweep_strides+8(AX), R9;   \
	MOVQ sweep_strides+16(AX), R10; \
	XORQ AX, AX

// NEXT steps the index past the fixed bits, and compares it with its end.
#define NEXT \
	ORQ  BX, AX; \
	INCQ AX;     \
	ORQ  BX, AX; \
	XORQ BX, AX; \
	CMPQ AX, CX

// LOAD fills y, whose low half is x, with an amplitude and its partner.
#define LOAD(at, x, y) \
	VMOVUPD     (at), x; \
	VINSERTF128 $1, (at)(DX*1), y, y

#define STORE(x, y, at) \
	VMOVUPD      x, (at); \
	VEXTRACTF128 $1, y, (at)(DX*1)

// FIRST sets sum to an entry of the matrix times y, and ADD adds that to it.
// Each takes y also with its real and imaginary parts swapped.
#define FIRST(entry, y, swapped, sum) \
	VMULPD      ((entry)*64)(SI), y, sum; \
	VFMADD231PD ((entry)*64+32)(SI), swapped, sum

#define ADD(entry, y, swapped, sum) \
	VFMADD231PD ((entry)*64)(SI), y, sum; \
	VFMADD231PD ((entry)*64+32)(SI), swapped, sum

// func oneTargetAVX2(s *sweep)
TEXT ·oneTargetAVX2(SB), NOSPLIT, $0-8
	MOVQ s+0(FP), AX
	BEGIN
	VMOVUPD 0(SI), Y8
	VMOVUPD 32(SI), Y9
	VMOVUPD 64(SI), Y10
	VMOVUPD 96(SI), Y11
	VMOVUPD 128(SI), Y12
	VMOVUPD 160(SI), Y13
	VMOVUPD 192(SI), Y14
	VMOVUPD 224(SI), Y15

loop:
	LEAQ (DI)(AX*1), R11
	LEAQ (R11)(R8*1), R12
	LOAD(R11, X0, Y0)
	LOAD(R12, X2, Y2)
	VPERMILPD   $5, Y0, Y1
	VPERMILPD   $5, Y2, Y3
	VMULPD      Y8, Y0, Y4
	VMULPD      Y12, Y0, Y5
	VFMADD231PD Y9, Y1, Y4
	VFMADD231PD Y13, Y1, Y5
	VFMADD231PD Y10, Y2, Y4
	VFMADD231PD Y14, Y2, Y5
	VFMADD231PD Y11, Y3, Y4
	VFMADD231PD Y15, Y3, Y5
	STORE(X4, Y4, R11)
	STORE(X5, Y5, R12)
	NEXT
	JLT loop
	VZEROUPPER
	RET

// COLUMN4 takes the amplitude at an address into the sums Y2 to Y5, by one of FIRST and ADD.
#define COLUMN4(take, column, at) \
	LOAD(at, X0, Y0);            \
	VPERMILPD $5, Y0, Y1;        \
	take(column, Y0, Y1, Y2);    \
	take(column+4, Y0, Y1, Y3);  \
	take(column+8, Y0, Y1, Y4);  \
	take(column+12, Y0, Y1, Y5)

// CORNERS points R11 to R14 at the four amplitudes that start at R11.
#define CORNERS \
	LEAQ (R11)(R8*1), R12; \
	LEAQ (R11)(R9*1), R13; \
	LEAQ (R12)(R9*1), R14

// func twoTargetsAVX2(s *sweep)
TEXT ·twoTargetsAVX2(SB), NOSPLIT, $0-8
	MOVQ s+0(FP), AX
	BEGIN

loop:
	LEAQ (DI)(AX*1), R11
	CORNERS
	COLUMN4(FIRST, 0, R11)
	COLUMN4(ADD, 1, R12)
	COLUMN4(ADD, 2, R13)
	COLUMN4(ADD, 3, R14)
	STORE(X2, Y2, R11)
	STORE(X3, Y3, R12)
	STORE(X4, Y4, R13)
	STORE(X5, Y5, R14)
	NEXT
	JLT loop
	VZEROUPPER
	RET

// COLUMN8 is COLUMN4 for the sums Y2 to Y9.
#define COLUMN8(take, column, at) \
	LOAD(at, X0, Y0);            \
	VPERMILPD $5, Y0, Y1;        \
	take(column, Y0, Y1, Y2);    \
	take(column+8, Y0, Y1, Y3);  \
	take(column+16, Y0, Y1, Y4); \
	take(column+24, Y0, Y1, Y5); \
	take(column+32, Y0, Y1, Y6); \
	take(column+40, Y0, Y1, Y7); \
	take(column+48, Y0, Y1, Y8); \
	take(column+56, Y0, Y1, Y9)

// func threeTargetsAVX2(s *sweep)
TEXT ·threeTargetsAVX2(SB), NOSPLIT, $0-8
	MOVQ s+0(FP), AX
	BEGIN

loop:
	LEAQ (DI)(AX*1), R11
	CORNERS
	COLUMN8(FIRST, 0, R11)
	COLUMN8(ADD, 1, R12)
	COLUMN8(ADD, 2, R13)
	COLUMN8(ADD, 3, R14)
	ADDQ R10, R11
	CORNERS
	COLUMN8(ADD, 4, R11)
	COLUMN8(ADD, 5, R12)
	COLUMN8(ADD, 6, R13)
	COLUMN8(ADD, 7, R14)
	STORE(X6, Y6, R11)
	STORE(X7, Y7, R12)
	STORE(X8, Y8, R13)
	STORE(X9, Y9, R14)
	SUBQ R10, R11
	CORNERS
	STORE(X2, Y2, R11)
	STORE(X3, Y3, R12)
	STORE(X4, Y4, R13)
	STORE(X5, Y5, R14)
	NEXT
	JLT loop
	VZEROUPPER
	RET
