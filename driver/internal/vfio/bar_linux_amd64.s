#include "textflag.h"

// On x86, an access to uncached memory keeps its order with ordinary loads and
// stores. Go's large copies use non-temporal stores, but fence them themselves.

TEXT ·load32(SB), NOSPLIT, $0-12
	MOVQ p+0(FP), AX
	MOVL (AX), AX
	MOVL AX, ret+8(FP)
	RET

TEXT ·store32(SB), NOSPLIT, $0-12
	MOVQ p+0(FP), AX
	MOVL v+8(FP), BX
	MOVL BX, (AX)
	RET
