//go:build !purego

#include "textflag.h"

// TWO encodes two rows and two columns. They are four numbers of the square in SI, and four of
// its mirror image in BX. The rows start at first and second, and Y7 holds halves.
#define TWO(here, there, column, first, second) \
	VPERMPD   $0xd8, (8*(here))(SI), Y0;  \
	VADDPD    (8*(there))(BX), Y0, Y1;    \
	VSUBPD    (8*(there))(BX), Y0, Y2;    \
	VMULPD    Y7, Y1, Y1;                 \
	VMULPD    Y7, Y2, Y2;                 \
	VUNPCKLPD Y2, Y1, Y3;                 \
	VUNPCKHPD Y2, Y1, Y4;                 \
	VMOVUPD   Y3, (16*(column))(first);   \
	VMOVUPD   Y4, (16*(column))(second)

// FOUR encodes four rows, at R10 to R13, and four columns. row and col are spread.
#define FOUR(row, col, column) \
	PREFETCHT1 (R8);                                    \
	PREFETCHT1 64(R8);                                  \
	PREFETCHT1 (R9);                                    \
	PREFETCHT1 64(R9);                                  \
	ADDQ       $128, R8;                                \
	ADDQ       $128, R9;                                \
	TWO(2*row+col, 2*col+row, column, R10, R11);        \
	TWO(2*row+col+4, 2*col+row+8, column+2, R10, R11);  \
	TWO(2*row+col+8, 2*col+row+4, column, R12, R13);    \
	TWO(2*row+col+12, 2*col+row+12, column+2, R12, R13)

// BAND encodes four rows from DI on, and moves DI past them.
#define BAND(row) \
	MOVQ DI, R10;          \
	LEAQ (DI)(DX*1), R11;  \
	LEAQ (DI)(DX*2), R12;  \
	LEAQ (R11)(DX*2), R13; \
	LEAQ (DI)(DX*4), DI;   \
	FOUR(row, 0, 0);       \
	FOUR(row, 16, 4);      \
	FOUR(row, 64, 8);      \
	FOUR(row, 80, 12)

// func encodeSquare(out []byte, rowBytes int, square, mirror, nextSquare, nextMirror []float64)
TEXT ·encodeSquare(SB), NOSPLIT, $0-128
	MOVQ         out_base+0(FP), DI
	MOVQ         rowBytes+24(FP), DX
	MOVQ         square_base+32(FP), SI
	MOVQ         mirror_base+56(FP), BX
	MOVQ         nextSquare_base+80(FP), R8
	MOVQ         nextMirror_base+104(FP), R9
	MOVQ         $0x3fe0000000000000, AX
	VMOVQ        AX, X7
	VBROADCASTSD X7, Y7
	BAND(0)
	BAND(16)
	BAND(64)
	BAND(80)
	VZEROUPPER
	RET
