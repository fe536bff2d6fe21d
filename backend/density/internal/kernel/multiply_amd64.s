//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func pairAVX2(tile []float64, bases []int32, a, b int, m *[4]float64)
TEXT ·pairAVX2(SB), NOSPLIT, $0-72
	MOVQ         tile_base+0(FP), AX
	MOVQ         bases_base+24(FP), BX
	MOVQ         bases_len+32(FP), CX
	MOVQ         a+48(FP), SI
	MOVQ         b+56(FP), DI
	MOVQ         m+64(FP), DX
	LEAQ         (AX)(SI*8), SI
	LEAQ         (AX)(DI*8), DI
	VBROADCASTSD (DX), Y12
	VBROADCASTSD 8(DX), Y13
	VBROADCASTSD 16(DX), Y14
	VBROADCASTSD 24(DX), Y11

base:
	MOVL        (BX), AX
	VMOVUPD     (SI)(AX*8), Y0
	VMOVUPD     32(SI)(AX*8), Y1
	VMOVUPD     (DI)(AX*8), Y2
	VMOVUPD     32(DI)(AX*8), Y3
	VMULPD      Y0, Y12, Y4
	VMULPD      Y1, Y12, Y5
	VMULPD      Y0, Y14, Y6
	VMULPD      Y1, Y14, Y7
	VFMADD231PD Y2, Y13, Y4
	VFMADD231PD Y3, Y13, Y5
	VFMADD231PD Y2, Y11, Y6
	VFMADD231PD Y3, Y11, Y7
	VMOVUPD     Y4, (SI)(AX*8)
	VMOVUPD     Y5, 32(SI)(AX*8)
	VMOVUPD     Y6, (DI)(AX*8)
	VMOVUPD     Y7, 32(DI)(AX*8)
	ADDQ        $4, BX
	DECQ        CX
	JNZ         base
	VZEROUPPER
	RET

// ROW adds the line in Y8 and Y9, times one weight, to a row's two sums.
#define ROW(weight, low, high) \
	VBROADCASTSD weight(R11), Y10; \
	VFMADD231PD  Y8, Y10, low;     \
	VFMADD231PD  Y9, Y10, high

#define STORE(output, low, high) \
	MOVL    output(R12), AX; \
	VMOVUPD low, (SI)(AX*8); \
	VMOVUPD high, 32(SI)(AX*8)

// func rowsAVX2(tile []float64, bases []int32, m *Rows, buffer []float64)
TEXT ·rowsAVX2(SB), NOSPLIT, $0-80
	MOVQ bases_base+24(FP), BX
	MOVQ bases_len+32(FP), R13
	MOVQ m+48(FP), DX
	MOVQ buffer_base+56(FP), DI

base:
	MOVL  (BX), AX
	MOVQ  tile_base+0(FP), SI
	LEAQ  (SI)(AX*8), SI
	MOVQ  Rows_Inputs(DX), R8
	MOVQ  (Rows_Inputs+8)(DX), CX
	MOVQ  DI, R9
	TESTQ CX, CX
	JZ    loaded

input:
	MOVL    (R8), AX
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMOVUPD Y0, (R9)
	VMOVUPD Y1, 32(R9)
	ADDQ    $4, R8
	ADDQ    $64, R9
	DECQ    CX
	JNZ     input

loaded:
	MOVQ  Rows_Counts(DX), R8
	MOVQ  (Rows_Counts+8)(DX), R9
	MOVQ  Rows_Columns(DX), R10
	MOVQ  Rows_Weights(DX), R11
	MOVQ  Rows_Outputs(DX), R12
	TESTQ R9, R9
	JZ    done

group:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	MOVL   (R8), CX
	TESTL  CX, CX
	JZ     store
	PCALIGN $32

column:
	MOVL    (R10), AX
	VMOVUPD (DI)(AX*8), Y8
	VMOVUPD 32(DI)(AX*8), Y9
	ROW(0, Y0, Y1)
	ROW(8, Y2, Y3)
	ROW(16, Y4, Y5)
	ROW(24, Y6, Y7)
	ADDQ    $4, R10
	ADDQ    $32, R11
	DECL    CX
	JNZ     column

store:
	STORE(0, Y0, Y1)
	STORE(4, Y2, Y3)
	STORE(8, Y4, Y5)
	STORE(12, Y6, Y7)
	ADDQ $16, R12
	ADDQ $4, R8
	DECQ R9
	JNZ  group
	ADDQ $4, BX
	DECQ R13
	JNZ  base

done:
	VZEROUPPER
	RET
