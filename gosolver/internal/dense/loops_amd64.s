//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Eight lanes that are on, then eight that are off: the bytes from 64 - 8 k on mask the first k lanes.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
DATA lanes<>+32(SB)/8, $-1
DATA lanes<>+40(SB)/8, $-1
DATA lanes<>+48(SB)/8, $-1
DATA lanes<>+56(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $128

// SPLIT turns the length in CX into the bytes of its whole groups of four. R13 gets the number left over, and Y14 their mask.
#define SPLIT \
	MOVQ    CX, R13; \
	ANDQ    $3, R13; \
	SUBQ    R13, CX; \
	SHLQ    $3, CX; \
	LEAQ    lanes<>+64(SB), AX; \
	LEAQ    (R13*8), BX; \
	SUBQ    BX, AX; \
	VMOVUPD (AX), Y14

// TERM adds Y8 times a group of four to sum.
#define TERM(from, sum) \
	VMULPD from, Y8, Y9; \
	VADDPD Y9, sum, sum

// LAST is TERM for the masked group.
#define LAST(from, sum) \
	VMASKMOVPD from, Y14, Y9; \
	TERM(Y9, sum)

// func detectAVX() bool
TEXT ·detectAVX(SB), NOSPLIT, $0-1
	MOVB $0, ret+0(FP)
	MOVL $1, AX
	XORL CX, CX
	CPUID
	ANDL $0x18000000, CX // AVX and OSXSAVE
	CMPL CX, $0x18000000
	JNE  done
	XORL CX, CX
	XGETBV
	ANDL $6, AX          // the system saves both halves of the registers
	CMPL AX, $6
	SETEQ ret+0(FP)

done:
	RET

// func dotsAVX(dst, block []float64, stride int, v []float64)
TEXT ·dotsAVX(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ block_base+24(FP), SI
	MOVQ stride+48(FP), R9
	MOVQ v_base+56(FP), DX
	MOVQ v_len+64(FP), CX
	SHLQ $3, R9
	SPLIT

fourRows:
	CMPQ   R8, $4
	JLT    oneRow
	LEAQ   (SI)(R9*1), R10
	LEAQ   (SI)(R9*2), R11
	LEAQ   (R10)(R9*2), R12
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ   AX, AX
	TESTQ  CX, CX
	JEQ    fourLast

fourGroup:
	VMOVUPD (DX)(AX*1), Y8
	TERM((SI)(AX*1), Y0)
	TERM((R10)(AX*1), Y1)
	TERM((R11)(AX*1), Y2)
	TERM((R12)(AX*1), Y3)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     fourGroup

fourLast:
	TESTQ      R13, R13
	JEQ        fourSum
	VMASKMOVPD (DX)(AX*1), Y14, Y8
	LAST((SI)(AX*1), Y0)
	LAST((R10)(AX*1), Y1)
	LAST((R11)(AX*1), Y2)
	LAST((R12)(AX*1), Y3)

fourSum:
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y0
	VMOVUPD    Y0, (DI)
	ADDQ       $32, DI
	LEAQ       (SI)(R9*4), SI
	SUBQ       $4, R8
	JMP        fourRows

oneRow:
	TESTQ  R8, R8
	JEQ    done
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX
	TESTQ  CX, CX
	JEQ    oneLast

oneGroup:
	VMOVUPD (DX)(AX*1), Y8
	TERM((SI)(AX*1), Y0)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     oneGroup

oneLast:
	TESTQ      R13, R13
	JEQ        oneSum
	VMASKMOVPD (DX)(AX*1), Y14, Y8
	LAST((SI)(AX*1), Y0)

oneSum:
	VHADDPD      Y0, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDSD       X1, X0, X0
	VMOVSD       X0, (DI)
	ADDQ         $8, DI
	ADDQ         R9, SI
	DECQ         R8
	JMP          oneRow

done:
	VZEROUPPER
	RET

// EACHROW runs terms for each row whose weight is not 0, with R10 at its columns and Y8 its weight times a.
#define EACHROW(row, skip, terms) \
	MOVQ         SI, R10; \
	XORQ         AX, AX; \
row: \
	MOVQ         (DX)(AX*8), BX; \
	ADDQ         BX, BX; \
	JEQ          skip; \
	VBROADCASTSD (DX)(AX*8), Y8; \
	VMULPD       Y13, Y8, Y8; \
	terms; \
skip: \
	ADDQ         R9, R10; \
	INCQ         AX; \
	CMPQ         AX, R8; \
	JLT          row

#define TERMS4 TERM((R10), Y0)
#define TERMS8 TERMS4; TERM(32(R10), Y1)
#define TERMS16 TERMS8; TERM(64(R10), Y2); TERM(96(R10), Y3)
#define TERMS32 TERMS16; TERM(128(R10), Y4); TERM(160(R10), Y5); TERM(192(R10), Y6); TERM(224(R10), Y7)
#define TERMSLAST LAST((R10), Y0)
#define LOAD8 VMOVUPD (DI), Y0; VMOVUPD 32(DI), Y1
#define LOAD16 LOAD8; VMOVUPD 64(DI), Y2; VMOVUPD 96(DI), Y3
#define LOAD32 LOAD16; VMOVUPD 128(DI), Y4; VMOVUPD 160(DI), Y5; VMOVUPD 192(DI), Y6; VMOVUPD 224(DI), Y7
#define STORE8 VMOVUPD Y0, (DI); VMOVUPD Y1, 32(DI)
#define STORE16 STORE8; VMOVUPD Y2, 64(DI); VMOVUPD Y3, 96(DI)
#define STORE32 STORE16; VMOVUPD Y4, 128(DI); VMOVUPD Y5, 160(DI); VMOVUPD Y6, 192(DI); VMOVUPD Y7, 224(DI)
#define ADVANCE(bytes) ADDQ $bytes, DI; ADDQ $bytes, SI; SUBQ $bytes, CX

// gatherAVX keeps a strip of dst in registers while it passes over the rows.
// func gatherAVX(dst, block []float64, stride int, weights []float64, a float64)
TEXT ·gatherAVX(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         block_base+24(FP), SI
	MOVQ         stride+48(FP), R9
	MOVQ         weights_base+56(FP), DX
	MOVQ         weights_len+64(FP), R8
	VBROADCASTSD a+80(FP), Y13
	TESTQ        R8, R8
	JEQ          done
	SHLQ         $3, R9
	SPLIT

strip32:
	CMPQ CX, $256
	JLT  strip16
	LOAD32
	EACHROW(row32, skip32, TERMS32)
	STORE32
	ADVANCE(256)
	JMP  strip32

strip16:
	CMPQ CX, $128
	JLT  strip8
	LOAD16
	EACHROW(row16, skip16, TERMS16)
	STORE16
	ADVANCE(128)

strip8:
	CMPQ CX, $64
	JLT  strip4
	LOAD8
	EACHROW(row8, skip8, TERMS8)
	STORE8
	ADVANCE(64)

strip4:
	TESTQ   CX, CX
	JEQ     last
	VMOVUPD (DI), Y0
	EACHROW(row4, skip4, TERMS4)
	VMOVUPD Y0, (DI)
	ADVANCE(32)

last:
	TESTQ      R13, R13
	JEQ        done
	VMASKMOVPD (DI), Y14, Y0
	EACHROW(rowLast, skipLast, TERMSLAST)

	// A masked store is slow on some processors.
	VMOVSD       X0, (DI)
	CMPQ         R13, $2
	JLT          done
	VMOVHPD      X0, 8(DI)
	JEQ          done
	VEXTRACTF128 $1, Y0, X0
	VMOVSD       X0, 16(DI)

done:
	VZEROUPPER
	RET

// func scatterAVX(v, block []float64, stride int, weights []float64, a float64)
TEXT ·scatterAVX(SB), NOSPLIT, $0-88
	MOVQ         v_base+0(FP), DI
	MOVQ         v_len+8(FP), R13
	MOVQ         block_base+24(FP), SI
	MOVQ         stride+48(FP), R9
	MOVQ         weights_base+56(FP), DX
	MOVQ         weights_len+64(FP), R8
	VBROADCASTSD a+80(FP), Y13
	MOVQ         R13, CX
	ANDQ         $-4, CX

row:
	TESTQ        R8, R8
	JEQ          done
	VBROADCASTSD (DX), Y8
	VMULPD       Y13, Y8, Y8
	XORQ         AX, AX
	TESTQ        CX, CX
	JEQ          single

group:
	VMULPD  (DI)(AX*8), Y8, Y0
	VADDPD  (SI)(AX*8), Y0, Y0
	VMOVUPD Y0, (SI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     group

single:
	CMPQ   AX, R13
	JGE    next
	VMULSD (DI)(AX*8), X8, X0
	VADDSD (SI)(AX*8), X0, X0
	VMOVSD X0, (SI)(AX*8)
	INCQ   AX
	JMP    single

next:
	LEAQ (SI)(R9*8), SI
	ADDQ $8, DX
	DECQ R8
	JMP  row

done:
	VZEROUPPER
	RET

// func rotateAVX(x, y []float64, c, s float64)
TEXT ·rotateAVX(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), R13
	MOVQ         y_base+24(FP), SI
	VBROADCASTSD c+48(FP), Y8
	VBROADCASTSD s+56(FP), Y9
	XORQ         AX, AX
	MOVQ         R13, CX
	ANDQ         $-4, CX
	JEQ          single

group:
	VMULPD  (DI)(AX*8), Y8, Y0
	VMULPD  (SI)(AX*8), Y9, Y1
	VMULPD  (DI)(AX*8), Y9, Y2
	VMULPD  (SI)(AX*8), Y8, Y3
	VSUBPD  Y1, Y0, Y0
	VADDPD  Y3, Y2, Y2
	VMOVUPD Y0, (DI)(AX*8)
	VMOVUPD Y2, (SI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     group

single:
	CMPQ   AX, R13
	JGE    done
	VMULSD (DI)(AX*8), X8, X0
	VMULSD (SI)(AX*8), X9, X1
	VMULSD (DI)(AX*8), X9, X2
	VMULSD (SI)(AX*8), X8, X3
	VSUBSD X1, X0, X0
	VADDSD X3, X2, X2
	VMOVSD X0, (DI)(AX*8)
	VMOVSD X2, (SI)(AX*8)
	INCQ   AX
	JMP    single

done:
	VZEROUPPER
	RET

// func weighAVX(dst, block []float64, n int, weights []float64)
TEXT ·weighAVX(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ block_base+24(FP), SI
	MOVQ n+48(FP), R13
	MOVQ weights_base+56(FP), DX
	MOVQ weights_len+64(FP), R8
	MOVQ R13, CX
	ANDQ $-4, CX

row:
	TESTQ        R8, R8
	JEQ          done
	VBROADCASTSD (DX), Y8
	XORQ         AX, AX
	TESTQ        CX, CX
	JEQ          single

group:
	VMULPD  (SI)(AX*8), Y8, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     group

single:
	CMPQ   AX, R13
	JGE    next
	VMULSD (SI)(AX*8), X8, X0
	VMOVSD X0, (DI)(AX*8)
	INCQ   AX
	JMP    single

next:
	LEAQ (SI)(R13*8), SI
	LEAQ (DI)(R13*8), DI
	ADDQ $8, DX
	DECQ R8
	JMP  row

done:
	VZEROUPPER
	RET

// PLACE sets to to the bytes from the first row of a product to row i, or to its last if it has no such row.
#define PLACE(i, stride, to) \
	MOVQ    product_rows(DI), to; \
	DECQ    to; \
	MOVQ    $i, AX; \
	CMPQ    to, AX; \
	CMOVQGT AX, to; \
	IMULQ   stride(DI), to; \
	SHLQ    $3, to

// START, TIMES and FINISH load, add to and store one row of a tile. HALF is TIMES for its first four columns.
#define START(place, left, right) \
	VMASKMOVPD (R13)(place*1), Y14, left; \
	VMASKMOVPD 32(R13)(place*1), Y15, right; \
	VMULPD     Y13, left, left; \
	VMULPD     Y13, right, right

#define TIMES(entry, left, right) \
	VBROADCASTSD entry, Y8; \
	TERM(Y10, left); \
	TERM(Y11, right)

#define HALF(entry, left) \
	VBROADCASTSD entry, Y8; \
	TERM(Y10, left)

#define FINISH(place, left, right, masked, end) \
	VMULPD     Y13, left, left; \
	VMULPD     Y13, right, right; \
	CMPQ       CX, $8; \
	JLT        masked; \
	VMOVUPD    left, (R13)(place*1); \
	VMOVUPD    right, 32(R13)(place*1); \
	JMP        end; \
masked: \
	VMASKMOVPD left, Y14, (R13)(place*1); \
	VMASKMOVPD right, Y15, 32(R13)(place*1); \
end:

// multiplyAVX keeps a tile of four rows and eight columns of C in registers. Rows that it lacks repeat its last.
// func multiplyAVX(p *product)
TEXT ·multiplyAVX(SB), NOSPLIT, $32-8
	MOVQ p+0(FP), DI
	VBROADCASTSD product_sign(DI), Y13
	PLACE(1, product_cStride, BX)
	MOVQ         BX, 0(SP)
	PLACE(2, product_cStride, BX)
	MOVQ         BX, 8(SP)
	PLACE(3, product_cStride, BX)
	MOVQ         BX, 16(SP)
	PLACE(1, product_aDown, R10)
	PLACE(2, product_aDown, R11)
	PLACE(3, product_aDown, R12)
	MOVQ         product_aRight(DI), R8
	MOVQ         product_bStride(DI), R9
	MOVQ         product_c(DI), R13
	MOVQ         product_b(DI), AX
	MOVQ         AX, 24(SP)
	MOVQ         product_cols(DI), CX

tile:
	MOVQ    $8, BX
	CMPQ    CX, BX
	CMOVQLT CX, BX
	NEGQ    BX
	LEAQ    lanes<>+64(SB), AX
	VMOVUPD (AX)(BX*8), Y14
	VMOVUPD 32(AX)(BX*8), Y15
	XORQ    BX, BX
	START(BX, Y0, Y1)
	MOVQ    0(SP), BX
	START(BX, Y2, Y3)
	MOVQ    8(SP), BX
	START(BX, Y4, Y5)
	MOVQ    16(SP), BX
	START(BX, Y6, Y7)
	MOVQ    product_a(DI), SI
	MOVQ    24(SP), DX
	MOVQ    product_depth(DI), AX
	CMPQ    CX, $4
	JLE     narrow

term:
	VMOVUPD    (DX), Y10
	VMASKMOVPD 32(DX), Y15, Y11
	TIMES((SI), Y0, Y1)
	TIMES((SI)(R10*1), Y2, Y3)
	TIMES((SI)(R11*1), Y4, Y5)
	TIMES((SI)(R12*1), Y6, Y7)
	LEAQ       (SI)(R8*8), SI
	LEAQ       (DX)(R9*8), DX
	DECQ       AX
	JNE        term
	JMP        finish

narrow:
	VMASKMOVPD (DX), Y14, Y10
	HALF((SI), Y0)
	HALF((SI)(R10*1), Y2)
	HALF((SI)(R11*1), Y4)
	HALF((SI)(R12*1), Y6)
	LEAQ       (SI)(R8*8), SI
	LEAQ       (DX)(R9*8), DX
	DECQ       AX
	JNE        narrow

finish:
	FINISH(BX, Y6, Y7, masked3, end3)
	MOVQ 8(SP), BX
	FINISH(BX, Y4, Y5, masked2, end2)
	MOVQ 0(SP), BX
	FINISH(BX, Y2, Y3, masked1, end1)
	XORQ BX, BX
	FINISH(BX, Y0, Y1, masked0, end0)
	ADDQ $64, R13
	ADDQ $64, 24(SP)
	SUBQ $8, CX
	JGT  tile
	VZEROUPPER
	RET

// LESS takes Y8 times a masked group of four from sum.
#define LESS(from, mask, sum) \
	VMASKMOVPD from, mask, Y9; \
	VMULPD     Y9, Y8, Y9; \
	VSUBPD     Y9, sum, sum

// PUT stores the four entries of Y0, times Y13, along the row at R10 and down the column at R11, or as many as are left.
#define PUT \
	VMULPD       Y13, Y0, Y0; \
	VMOVSD       X0, (R11); \
	CMPQ         CX, $4; \
	JLT          few; \
	VMOVUPD      Y0, (R10); \
	VMOVHPD      X0, (R11)(R9*1); \
	VEXTRACTF128 $1, Y0, X0; \
	LEAQ         (R11)(R9*2), R11; \
	VMOVSD       X0, (R11); \
	VMOVHPD      X0, (R11)(R9*1); \
	LEAQ         (R11)(R9*2), R11; \
	ADDQ         $32, R10; \
	SUBQ         $4, CX; \
	JEQ          next

// choleskyAVX keeps eight entries of a row in registers while it passes over the rows above.
// func choleskyAVX(block []float64, stride, size int) bool
TEXT ·choleskyAVX(SB), NOSPLIT, $0-41
	MOVQ         block_base+0(FP), DI // the diagonal entry of the row
	MOVQ         stride+24(FP), R9
	MOVQ         size+32(FP), R8      // the rows that are left
	MOVQ         DI, SI               // the top of that entry's column
	SHLQ         $3, R9
	MOVB         $0, ret+40(FP)
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X11
	VXORPD       X10, X10, X10
	TESTQ        R8, R8
	JEQ          factored

row:
	MOVQ DI, R10
	MOVQ DI, R11
	MOVQ R8, CX

strip:
	MOVQ       $8, BX
	CMPQ       CX, BX
	CMOVQLT    CX, BX
	NEGQ       BX
	LEAQ       lanes<>+64(SB), AX
	VMOVUPD    (AX)(BX*8), Y14
	VMOVUPD    32(AX)(BX*8), Y15
	VMASKMOVPD (R10), Y14, Y0
	VMASKMOVPD 32(R10), Y15, Y1
	MOVQ       R10, DX
	SUBQ       DI, DX
	MOVQ       SI, AX
	CMPQ       AX, DI
	JEQ        reduced

above:
	VBROADCASTSD (AX), Y8
	LESS((AX)(DX*1), Y14, Y0)
	LESS(32(AX)(DX*1), Y15, Y1)
	ADDQ         R9, AX
	CMPQ         AX, DI
	JNE          above

reduced:
	TESTQ       DX, DX
	JNE         put
	VUCOMISD    X10, X0
	JLS         done              // as for NaN
	VSQRTSD     X0, X0, X12
	VDIVSD      X12, X11, X13
	VMOVDDUP    X13, X13
	VINSERTF128 $1, X13, Y13, Y13

put:
	PUT
	VMOVAPD Y1, Y0
	PUT
	JMP     strip

few:
	VMOVSD       X0, (R10)
	CMPQ         CX, $2
	JLT          next
	VMOVHPD      X0, 8(R10)
	VMOVHPD      X0, (R11)(R9*1)
	JEQ          next
	VEXTRACTF128 $1, Y0, X0
	VMOVSD       X0, 16(R10)
	VMOVSD       X0, (R11)(R9*2)

next:
	VMOVSD X12, (DI)
	LEAQ   8(DI)(R9*1), DI
	ADDQ   $8, SI
	DECQ   R8
	JNE    row

factored:
	MOVB $1, ret+40(FP)

done:
	VZEROUPPER
	RET

// SYSTEM starts a triangular solve, and leaves if there is nothing to do. Then the right sides run from R13 to BX,
// R8 bytes each, and the rows of L start at SI, R9 bytes apart.
#define SYSTEM \
	TESTQ BX, BX; \
	JEQ   done; \
	LEAQ  (R13)(BX*8), BX; \
	SHLQ  $3, R8; \
	SHLQ  $3, R9; \
	MOVQ  $0x3ff0000000000000, AX; \
	VMOVQ AX, X14

// FOUR points R10 to R12 at the rows after SI, whose diagonal entry is CX bytes in. X10 to X13 get the reciprocals of
// the four such entries.
#define FOUR \
	LEAQ   (SI)(R9*1), R10; \
	LEAQ   (SI)(R9*2), R11; \
	LEAQ   (R10)(R9*2), R12; \
	VDIVSD (SI)(CX*1), X14, X10; \
	VDIVSD 8(R10)(CX*1), X14, X11; \
	VDIVSD 16(R11)(CX*1), X14, X12; \
	VDIVSD 24(R12)(CX*1), X14, X13

// UNPACK spreads Y0 over X0 to X3. PACK stores those as one group, so that the next load of it need not wait.
#define UNPACK \
	VEXTRACTF128 $1, Y0, X2; \
	VUNPCKHPD    X0, X0, X1; \
	VUNPCKHPD    X2, X2, X3

#define PACK \
	VUNPCKLPD   X1, X0, X4; \
	VUNPCKLPD   X3, X2, X5; \
	VINSERTF128 $1, X5, Y4, Y4; \
	VMOVUPD     Y4, (DI)(CX*1)

// MINUS takes an entry times x from sum, and MINUS4 does so for a group of four.
#define MINUS(entry, x, sum) \
	VMULSD entry, x, X9; \
	VSUBSD X9, sum, sum

#define MINUS4(group, x, sum) \
	VMULPD group, x, Y9; \
	VSUBPD Y9, sum, sum

// SPREAD copies the first entry of a register to the other three.
#define SPREAD(half, whole) \
	VMOVDDUP    half, half; \
	VINSERTF128 $1, half, whole, whole

// NEXTSIDE goes back to label with the next right side in DI, if there is one.
#define NEXTSIDE(label) \
	ADDQ R8, DI; \
	CMPQ DI, BX; \
	JCS  label

// func forwardAVX(rows []float64, size int, block []float64, stride int)
TEXT ·forwardAVX(SB), NOSPLIT, $0-64
	MOVQ rows_base+0(FP), R13
	MOVQ rows_len+8(FP), BX
	MOVQ size+24(FP), R8
	MOVQ block_base+32(FP), SI
	MOVQ stride+56(FP), R9
	SYSTEM
	XORQ CX, CX
	MOVQ R8, DX
	ANDQ $-32, DX
	JEQ  oneRow

fourRows:
	FOUR
	MOVQ R13, DI

fourSide:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ   AX, AX
	TESTQ  CX, CX
	JEQ    fourSum

fourGroup:
	VMOVUPD (DI)(AX*1), Y8
	TERM((SI)(AX*1), Y0)
	TERM((R10)(AX*1), Y1)
	TERM((R11)(AX*1), Y2)
	TERM((R12)(AX*1), Y3)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     fourGroup

fourSum:
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y1
	VMOVUPD    (DI)(CX*1), Y0
	VSUBPD     Y1, Y0, Y0
	UNPACK
	VMULSD     X10, X0, X0
	MINUS((R10)(CX*1), X0, X1)
	VMULSD     X11, X1, X1
	MINUS((R11)(CX*1), X0, X2)
	MINUS(8(R11)(CX*1), X1, X2)
	VMULSD     X12, X2, X2
	MINUS((R12)(CX*1), X0, X3)
	MINUS(8(R12)(CX*1), X1, X3)
	MINUS(16(R12)(CX*1), X2, X3)
	VMULSD     X13, X3, X3
	PACK
	NEXTSIDE(fourSide)
	LEAQ       (SI)(R9*4), SI
	ADDQ       $32, CX
	CMPQ       CX, DX
	JLT        fourRows

	// The last rows sum as Dot does: what is left of the groups joins the first lane.
oneRow:
	CMPQ CX, R8
	JGE  done
	MOVQ R13, DI

oneSide:
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX
	TESTQ  DX, DX
	JEQ    halves

oneGroup:
	VMOVUPD (DI)(AX*1), Y8
	TERM((SI)(AX*1), Y0)
	ADDQ    $32, AX
	CMPQ    AX, DX
	JLT     oneGroup

halves:
	VEXTRACTF128 $1, Y0, X1

single:
	CMPQ   AX, CX
	JGE    oneSum
	VMOVSD (DI)(AX*1), X8
	VMULSD (SI)(AX*1), X8, X9
	VADDSD X9, X0, X0
	ADDQ   $8, AX
	JMP    single

oneSum:
	VADDPD  X1, X0, X0
	VHADDPD X0, X0, X0
	VMOVSD  (DI)(CX*1), X1
	VSUBSD  X0, X1, X1
	VDIVSD  (SI)(CX*1), X1, X1
	VMOVSD  X1, (DI)(CX*1)
	NEXTSIDE(oneSide)
	ADDQ    R9, SI
	ADDQ    $8, CX
	JMP     oneRow

done:
	VZEROUPPER
	RET

// func backwardAVX(rows []float64, size int, block []float64, stride int)
TEXT ·backwardAVX(SB), NOSPLIT, $0-64
	MOVQ rows_base+0(FP), R13
	MOVQ rows_len+8(FP), BX
	MOVQ size+24(FP), R8
	MOVQ block_base+32(FP), SI
	MOVQ stride+56(FP), R9
	SYSTEM
	MOVQ  size+24(FP), AX
	IMULQ R9, AX
	ADDQ  AX, SI
	MOVQ  R8, CX
	MOVQ  R8, DX
	ANDQ  $-32, DX

oneRow:
	CMPQ CX, DX
	JEQ  fourRows
	SUBQ $8, CX
	SUBQ R9, SI
	MOVQ R13, DI

oneSide:
	VMOVSD (DI)(CX*1), X0
	VDIVSD (SI)(CX*1), X0, X0
	VMOVSD X0, (DI)(CX*1)
	SPREAD(X0, Y0)
	XORQ   AX, AX
	TESTQ  DX, DX
	JEQ    single

oneGroup:
	VMOVUPD (DI)(AX*1), Y4
	MINUS4((SI)(AX*1), Y0, Y4)
	VMOVUPD Y4, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, DX
	JLT     oneGroup

single:
	CMPQ   AX, CX
	JGE    oneNext
	VMOVSD (DI)(AX*1), X4
	MINUS((SI)(AX*1), X0, X4)
	VMOVSD X4, (DI)(AX*1)
	ADDQ   $8, AX
	JMP    single

oneNext:
	NEXTSIDE(oneSide)
	JMP oneRow

fourRows:
	SUBQ $32, CX
	JLT  done
	LEAQ (R9*4), AX
	SUBQ AX, SI
	FOUR
	MOVQ R13, DI

fourSide:
	VMOVUPD (DI)(CX*1), Y0
	UNPACK
	VMULSD  X13, X3, X3
	MINUS(16(R12)(CX*1), X3, X2)
	VMULSD  X12, X2, X2
	MINUS(8(R12)(CX*1), X3, X1)
	MINUS(8(R11)(CX*1), X2, X1)
	VMULSD  X11, X1, X1
	MINUS((R12)(CX*1), X3, X0)
	MINUS((R11)(CX*1), X2, X0)
	MINUS((R10)(CX*1), X1, X0)
	VMULSD  X10, X0, X0
	PACK
	MOVQ    CX, AX
	SUBQ    $32, AX
	JLT     fourNext
	SPREAD(X0, Y0)
	SPREAD(X1, Y1)
	SPREAD(X2, Y2)
	SPREAD(X3, Y3)

fourGroup:
	VMOVUPD (DI)(AX*1), Y4
	MINUS4((SI)(AX*1), Y0, Y4)
	MINUS4((R10)(AX*1), Y1, Y4)
	MINUS4((R11)(AX*1), Y2, Y4)
	MINUS4((R12)(AX*1), Y3, Y4)
	VMOVUPD Y4, (DI)(AX*1)
	SUBQ    $32, AX
	JGE     fourGroup

fourNext:
	NEXTSIDE(fourSide)
	JMP fourRows

done:
	VZEROUPPER
	RET
