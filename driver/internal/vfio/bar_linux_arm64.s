#include "textflag.h"

// Devices are in the outer shareable domain. The barrier before a store covers
// loads too, since a doorbell may give back memory that was just read.
#define OSHLD $1
#define OSH $3

TEXT ·load32(SB), NOSPLIT, $0-12
	MOVD  p+0(FP), R0
	MOVWU (R0), R1
	DMB   OSHLD
	MOVW  R1, ret+8(FP)
	RET

TEXT ·store32(SB), NOSPLIT, $0-12
	MOVD  p+0(FP), R0
	MOVWU v+8(FP), R1
	DMB   OSH
	MOVW  R1, (R0)
	RET
