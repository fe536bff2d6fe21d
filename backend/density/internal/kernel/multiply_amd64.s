//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// PAIR starts on the pair at DX: its lines at base 0 in SI and DI, the bases in BX and their number in CX.
#define PAIR(m0, m1, m2, m3) \
	MOVQ         bases_base+24(FP), BX;    \
	MOVQ         bases_len+32(FP), CX;     \
	MOVL         Pair_A(DX), SI;           \
	MOVL         Pair_B(DX), DI;           \
	LEAQ         (R8)(SI*8), SI;           \
	LEAQ         (R8)(DI*8), DI;           \
	VBROADCASTSD Pair_Matrix(DX), m0;      \
	VBROADCASTSD (Pair_Matrix+8)(DX), m1;  \
	VBROADCASTSD (Pair_Matrix+16)(DX), m2; \
	VBROADCASTSD (Pair_Matrix+24)(DX), m3; \
	ADDQ         $Pair__size, DX

// func pairsAVX2(tile []float64, bases []int32, list []Pair)
TEXT ·pairsAVX2(SB), NOSPLIT, $0-72
	MOVQ tile_base+0(FP), R8
	MOVQ list_base+48(FP), DX
	MOVQ list_len+56(FP), R9

pair:
	PAIR(Y12, Y13, Y14, Y11)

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
	DECQ        R9
	JNZ         pair
	VZEROUPPER
	RET

// func pairsAVX512(tile []float64, bases []int32, list []Pair)
TEXT ·pairsAVX512(SB), NOSPLIT, $0-72
	MOVQ tile_base+0(FP), R8
	MOVQ list_base+48(FP), DX
	MOVQ list_len+56(FP), R9

pair:
	PAIR(Z12, Z13, Z14, Z11)

base:
	MOVL        (BX), AX
	VMOVUPD     (SI)(AX*8), Z0
	VMOVUPD     (DI)(AX*8), Z2
	VMULPD      Z0, Z12, Z4
	VMULPD      Z0, Z14, Z6
	VFMADD231PD Z2, Z13, Z4
	VFMADD231PD Z2, Z11, Z6
	VMOVUPD     Z4, (SI)(AX*8)
	VMOVUPD     Z6, (DI)(AX*8)
	ADDQ        $4, BX
	DECQ        CX
	JNZ         base
	DECQ        R9
	JNZ         pair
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

// func signsAVX2(tile []float64, bases []int32, s *Signs, shared uint64)
TEXT ·signsAVX2(SB), NOSPLIT, $0-64
	MOVQ tile_base+0(FP), DI
	MOVQ bases_base+24(FP), BX
	MOVQ bases_len+32(FP), CX
	MOVQ s+48(FP), R8
	MOVQ shared+56(FP), R9
	MOVQ Signs_Tags(R8), SI
	MOVQ Signs_Factors(R8), R8

base:
	MOVQ    (SI), AX
	ORQ     R9, AX
	MOVQ    AX, DX
	MOVQ    AX, R10
	SHRQ    $const_HighTags, DX
	SHRQ    $const_LowTags, R10
	NOTL    R10
	ANDL    R10, DX
	POPCNTL DX, DX
	ANDL    $3, DX
	ANDL    $(const_Letters-1), AX
	LEAL    (DX)(AX*4), AX
	SHLL    $6, AX
	MOVL    (BX), DX
	VMOVUPD (R8)(AX*1), Y0
	VMOVUPD 32(R8)(AX*1), Y1
	VMULPD  (DI)(DX*8), Y0, Y0
	VMULPD  32(DI)(DX*8), Y1, Y1
	VMOVUPD Y0, (DI)(DX*8)
	VMOVUPD Y1, 32(DI)(DX*8)
	ADDQ    $4, BX
	ADDQ    $8, SI
	DECQ    CX
	JNZ     base
	VZEROUPPER
	RET
