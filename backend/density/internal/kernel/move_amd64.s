//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// All loops keep the tile in DI, the state in SI, the origin in R11, the route in BX,
// the number of routes left in CX, and the three lane bits in R8 to R10.
#define START \
	MOVQ tile_base+0(FP), DI;        \
	MOVQ state_base+24(FP), SI;      \
	MOVQ origin+48(FP), R11;         \
	MOVQ r+56(FP), AX;               \
	MOVQ Routing_Routes(AX), BX;     \
	MOVQ (Routing_Routes+8)(AX), CX; \
	MOVQ Routing_Lanes(AX), R8;      \
	MOVQ (Routing_Lanes+8)(AX), R9;  \
	MOVQ (Routing_Lanes+16)(AX), R10

// WANT asks for a line of the next slice, whose origin is in R13.
#define WANT(route) \
	MOVQ       (route*Route__size+Route_Ahead)(BX), AX; \
	XORQ       R13, AX;                                 \
	PREFETCHT1 (SI)(AX*8)

// NEXT leaves the address of the route's line in the tile in AX, and its place in the state in DX.
#define NEXT \
	MOVQ Route_Tile(BX), AX;  \
	MOVQ Route_State(BX), DX; \
	LEAQ (DI)(AX*8), AX;      \
	XORQ R11, DX;             \
	ADDQ $Route__size, BX

// NEXT_TWO also leaves the address of the following route's line in R12.
#define NEXT_TWO \
	NEXT;                      \
	MOVQ Route_Tile(BX), R12;  \
	LEAQ (DI)(R12*8), R12;     \
	ADDQ $Route__size, BX

// func gatherLines(tile, state []float64, origin int, r *Routing, next int)
TEXT ·gatherLines(SB), NOSPLIT, $0-72
	START
	MOVQ next+64(FP), R13

route:
	WANT(0)
	NEXT
	VMOVUPD (SI)(DX*8), Y0
	VMOVUPD 32(SI)(DX*8), Y1
	VMOVUPD Y0, (AX)
	VMOVUPD Y1, 32(AX)
	DECQ    CX
	JNZ     route
	VZEROUPPER
	RET

// func scatterLines(tile, state []float64, origin int, r *Routing)
TEXT ·scatterLines(SB), NOSPLIT, $0-64
	START

route:
	NEXT
	VMOVUPD (AX), Y0
	VMOVUPD 32(AX), Y1
	VMOVUPD Y0, (SI)(DX*8)
	VMOVUPD Y1, 32(SI)(DX*8)
	DECQ    CX
	JNZ     route
	VZEROUPPER
	RET

// The other loops visit the lanes in the order 0 1 3 2 6 7 5 4, which changes one bit at a time.

// LOAD and STORE move two neighbours of the state, as a half of a register, and then flip a lane bit.
#define LOAD(half, whole, flip) \
	VINSERTF128 $half, (SI)(DX*8), whole, whole; \
	XORQ        flip, DX

#define STORE(half, whole, flip) \
	VEXTRACTF128 $half, whole, (SI)(DX*8); \
	XORQ         flip, DX

// func gatherTwos(tile, state []float64, origin int, r *Routing, next int)
TEXT ·gatherTwos(SB), NOSPLIT, $0-72
	START
	MOVQ next+64(FP), R13

route:
	WANT(0)
	WANT(1)
	NEXT_TWO
	LOAD(0, Y0, R8)
	LOAD(0, Y1, R9)
	LOAD(1, Y1, R8)
	LOAD(1, Y0, R10)
	LOAD(1, Y2, R8)
	LOAD(1, Y3, R9)
	LOAD(0, Y3, R8)
	LOAD(0, Y2, R10)
	VUNPCKLPD Y1, Y0, Y4
	VUNPCKLPD Y3, Y2, Y5
	VUNPCKHPD Y1, Y0, Y6
	VUNPCKHPD Y3, Y2, Y7
	VMOVUPD   Y4, (AX)
	VMOVUPD   Y5, 32(AX)
	VMOVUPD   Y6, (R12)
	VMOVUPD   Y7, 32(R12)
	SUBQ      $2, CX
	JNZ       route
	VZEROUPPER
	RET

#define WANT_LANE(flip) \
	PREFETCHT0 (SI)(DX*8); \
	XORQ       flip, DX

// func scatterTwos(tile, state []float64, origin int, r *Routing)
TEXT ·scatterTwos(SB), NOSPLIT, $0-64
	START

route:
	// Small stores that miss the cache wait for each other, so ask for a later route's lines.
	LEAQ    (16*Route__size)(BX), R13
	CMPQ    CX, $16
	CMOVQLE BX, R13
	MOVQ    Route_State(R13), DX
	XORQ    R11, DX
	WANT_LANE(R8)
	WANT_LANE(R9)
	WANT_LANE(R8)
	WANT_LANE(R10)
	WANT_LANE(R8)
	WANT_LANE(R9)
	WANT_LANE(R8)
	WANT_LANE(R10)
	NEXT_TWO
	VMOVUPD   (AX), Y4
	VMOVUPD   32(AX), Y5
	VUNPCKLPD (R12), Y4, Y0
	VUNPCKHPD (R12), Y4, Y1
	VUNPCKLPD 32(R12), Y5, Y2
	VUNPCKHPD 32(R12), Y5, Y3
	STORE(0, Y0, R8)
	STORE(0, Y1, R9)
	STORE(1, Y1, R8)
	STORE(1, Y0, R10)
	STORE(1, Y2, R8)
	STORE(1, Y3, R9)
	STORE(0, Y3, R8)
	STORE(0, Y2, R10)
	SUBQ      $2, CX
	JNZ       route
	VZEROUPPER
	RET

#define GATHER(lane, flip) \
	MOVQ (SI)(DX*8), R12; \
	MOVQ R12, (8*lane)(AX); \
	XORQ flip, DX

#define SCATTER(lane, flip) \
	MOVQ (8*lane)(AX), R12; \
	MOVQ R12, (SI)(DX*8); \
	XORQ flip, DX

// func gatherLanes(tile, state []float64, origin int, r *Routing, next int)
TEXT ·gatherLanes(SB), NOSPLIT, $0-72
	START
	MOVQ next+64(FP), R13

route:
	WANT(0)
	NEXT
	GATHER(0, R8)
	GATHER(1, R9)
	GATHER(3, R8)
	GATHER(2, R10)
	GATHER(6, R8)
	GATHER(7, R9)
	GATHER(5, R8)
	GATHER(4, R10)
	DECQ CX
	JNZ  route
	RET

// func scatterLanes(tile, state []float64, origin int, r *Routing)
TEXT ·scatterLanes(SB), NOSPLIT, $0-64
	START

route:
	NEXT
	SCATTER(0, R8)
	SCATTER(1, R9)
	SCATTER(3, R8)
	SCATTER(2, R10)
	SCATTER(6, R8)
	SCATTER(7, R9)
	SCATTER(5, R8)
	SCATTER(4, R10)
	DECQ CX
	JNZ  route
	RET
