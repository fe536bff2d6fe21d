//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// All four loops keep the tile in DI, the state in SI, the route in BX and the
// number of routes left in CX.

// NEXT leaves the address of the route's line in the tile in AX, and in the state in DX.
#define NEXT \
	MOVQ       Route_Ahead(BX), AX; \
	PREFETCHT0 (SI)(AX*8);          \
	MOVQ       Route_Tile(BX), AX;  \
	MOVQ       Route_State(BX), DX; \
	LEAQ       (DI)(AX*8), AX;      \
	LEAQ       (SI)(DX*8), DX;      \
	ADDQ       $Route__size, BX

// LANES loads the eight offsets that AX points to.
#define LANES \
	MOVQ (AX), R8;    \
	MOVQ 8(AX), R9;   \
	MOVQ 16(AX), R10; \
	MOVQ 24(AX), R11; \
	MOVQ 32(AX), R12; \
	MOVQ 40(AX), R13; \
	MOVQ 48(AX), R14; \
	MOVQ 56(AX), R15

// func gatherLines(tile, state []float64, routes []Route)
TEXT ·gatherLines(SB), NOSPLIT, $0-72
	MOVQ tile_base+0(FP), DI
	MOVQ state_base+24(FP), SI
	MOVQ routes_base+48(FP), BX
	MOVQ routes_len+56(FP), CX

route:
	NEXT
	VMOVUPD (DX), Y0
	VMOVUPD 32(DX), Y1
	VMOVUPD Y0, (AX)
	VMOVUPD Y1, 32(AX)
	DECQ    CX
	JNZ     route
	VZEROUPPER
	RET

// func scatterLines(tile, state []float64, routes []Route)
TEXT ·scatterLines(SB), NOSPLIT, $0-72
	MOVQ tile_base+0(FP), DI
	MOVQ state_base+24(FP), SI
	MOVQ routes_base+48(FP), BX
	MOVQ routes_len+56(FP), CX

route:
	NEXT
	VMOVUPD (AX), Y0
	VMOVUPD 32(AX), Y1
	VMOVUPD Y0, (DX)
	VMOVUPD Y1, 32(DX)
	DECQ    CX
	JNZ     route
	VZEROUPPER
	RET

#define GATHER(first, second, offset) \
	VMOVSD  (DX)(first*8), X0;      \
	VMOVHPD (DX)(second*8), X0, X0; \
	VMOVUPD X0, offset(AX)

// func gatherLanes(tile, state []float64, routes []Route, lanes *[8]int)
TEXT ·gatherLanes(SB), NOSPLIT, $0-80
	MOVQ tile_base+0(FP), DI
	MOVQ state_base+24(FP), SI
	MOVQ routes_base+48(FP), BX
	MOVQ routes_len+56(FP), CX
	MOVQ lanes+72(FP), AX
	LANES

route:
	NEXT
	GATHER(R8, R9, 0)
	GATHER(R10, R11, 16)
	GATHER(R12, R13, 32)
	GATHER(R14, R15, 48)
	DECQ CX
	JNZ  route
	RET

#define SCATTER(first, second, offset) \
	VMOVUPD offset(AX), X0;    \
	VMOVSD  X0, (DX)(first*8); \
	VMOVHPD X0, (DX)(second*8)

// func scatterLanes(tile, state []float64, routes []Route, lanes *[8]int)
TEXT ·scatterLanes(SB), NOSPLIT, $0-80
	MOVQ tile_base+0(FP), DI
	MOVQ state_base+24(FP), SI
	MOVQ routes_base+48(FP), BX
	MOVQ routes_len+56(FP), CX
	MOVQ lanes+72(FP), AX
	LANES

route:
	NEXT
	SCATTER(R8, R9, 0)
	SCATTER(R10, R11, 16)
	SCATTER(R12, R13, 32)
	SCATTER(R14, R15, 48)
	DECQ CX
	JNZ  route
	RET
