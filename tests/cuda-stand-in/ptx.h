// A stand-in for NVIDIA's driver that interprets the PTX of our kernels, one warp at a time. Where PTX leaves a choice,
// it takes the one that shows faults: it fuses every product that it may, and holds a kernel to each promise.
// It knows no shared memory, barriers or atomics, and says nothing about races between warps or about speed.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WARP = 32, MOST_PARAMETERS = 16, LONGEST_NAME = 96 };

// The error codes of cuda.h.
enum {
    SUCCESS = 0, INVALID_VALUE = 1, OUT_OF_MEMORY = 2, INVALID_CONTEXT = 201, INVALID_PTX = 218, NOT_FOUND = 500,
    ILLEGAL_ADDRESS = 700, MISALIGNED_ADDRESS = 716, LAUNCH_FAILED = 719,
};

// One register, constant or word of a parameter, in each lane. Narrow values are extended with zeros.
typedef uint64_t Slot[WARP];

// The instructions that compute each lane's result from its operands a, b and c. Any other is refused.
#define ARITHMETIC(X) \
    X(MOV, "mov.b16 mov.b32 mov.b64 mov.f64 mov.pred cvta.to.global.u64 cvt.u64.u32", a) \
    X(LOW_8, "cvt.s32.u8 cvt.u8.u32", (uint8_t)a) \
    X(LOW_16, "cvt.s16.s32", (uint16_t)a) \
    X(LOW_32, "cvt.s32.s64 cvt.u32.u64", (uint32_t)a) \
    X(WIDEN_16, "cvt.s32.s16", (uint32_t)(int16_t)a) \
    X(WIDEN_32, "cvt.s64.s32", (int32_t)a) \
    X(TO_DOUBLE, "cvt.rn.f64.s32", bits((int32_t)a)) \
    X(TO_INT, "cvt.rzi.s32.f64", (uint32_t)truncated(real(a))) \
    X(ADD_32, "add.s32", (uint32_t)(a + b)) \
    X(ADD_64, "add.s64 add.u64", a + b) \
    X(SUB_32, "sub.s32", (uint32_t)(a - b)) \
    X(SUB_64, "sub.s64", a - b) \
    X(NEG_32, "neg.s32", (uint32_t)-a) \
    X(MUL_32, "mul.lo.s32", (uint32_t)(a * b)) \
    X(MUL_64, "mul.lo.s64", a * b) \
    X(MUL_WIDE, "mul.wide.u32", (uint64_t)(uint32_t)a * (uint32_t)b) \
    X(DIV_32, "div.s32", (uint32_t)((int32_t)b ? (int64_t)(int32_t)a / (int32_t)b : -1)) \
    X(REM_32, "rem.s32", (uint32_t)((int32_t)b ? (int64_t)(int32_t)a % (int32_t)b : -1)) \
    X(MIN_32, "min.s32", (int32_t)a < (int32_t)b ? a : b) \
    X(MAX_32, "max.s32", (int32_t)a > (int32_t)b ? a : b) \
    X(MIN_64, "min.s64", (int64_t)a < (int64_t)b ? a : b) \
    X(AND, "and.b32 and.b64 and.pred", a & b) \
    X(OR, "or.b32 or.b64 or.pred", a | b) \
    X(XOR, "xor.b32 xor.b64 xor.pred", a ^ b) \
    X(NOT_32, "not.b32", (uint32_t)~a) \
    X(NOT_PREDICATE, "not.pred", !a) \
    X(SHL_32, "shl.b32", b < 32 ? (uint32_t)(a << b) : 0) \
    X(SHL_64, "shl.b64", b < 64 ? a << b : 0) \
    X(SHR, "shr.u32 shr.u64", b < 64 ? a >> b : 0) \
    X(SHR_SIGNED_32, "shr.s32", (uint32_t)((int32_t)a >> (b < 32 ? b : 31))) \
    X(SELECT, "selp.b32 selp.b64", c ? a : b) \
    X(EQ, "setp.eq.s32 setp.eq.u32", a == b) \
    X(NE, "setp.ne.s32 setp.ne.u32", a != b) \
    X(HI, "setp.hi.u32", a > b) \
    X(LS, "setp.ls.u32", a <= b) \
    X(LT_32, "setp.lt.s32", (int32_t)a < (int32_t)b) \
    X(LE_32, "setp.le.s32", (int32_t)a <= (int32_t)b) \
    X(GT_32, "setp.gt.s32", (int32_t)a > (int32_t)b) \
    X(GE_32, "setp.ge.s32", (int32_t)a >= (int32_t)b) \
    X(GE_OR_32, "setp.ge.or.s32", ((int32_t)a >= (int32_t)b) | c) \
    X(LE_64, "setp.le.s64", (int64_t)a <= (int64_t)b) \
    X(EQ_REAL, "setp.eq.f64", real(a) == real(b)) \
    X(LT_REAL, "setp.lt.f64", real(a) < real(b)) \
    X(LE_REAL, "setp.le.f64", real(a) <= real(b)) \
    X(GT_REAL, "setp.gt.f64", real(a) > real(b)) \
    X(GE_REAL, "setp.ge.f64", real(a) >= real(b)) \
    X(IS_NAN, "testp.notanumber.f64", real(a) != real(a)) \
    X(NEG_REAL, "neg.f64", bits(-real(a))) \
    X(ADD_REAL, "add.f64 add.rn.f64", bits(real(a) + real(b))) \
    X(SUB_REAL, "sub.f64 sub.rn.f64", bits(real(a) - real(b))) \
    X(MUL_REAL, "mul.f64 mul.rn.f64", bits(real(a) * real(b))) \
    X(DIV_REAL, "div.rn.f64", bits(real(a) / real(b))) \
    X(RECIPROCAL, "rcp.rn.f64", bits(1 / real(a))) \
    X(ROOT, "sqrt.rn.f64", bits(sqrt(real(a)))) \
    X(PRODUCT_PLUS, "fma.rn.f64", bits(fma(real(a), real(b), real(c)))) \
    X(PRODUCT_MINUS, "", bits(fma(real(a), real(b), -real(c)))) \
    X(MINUS_PRODUCT, "", bits(fma(-real(a), real(b), real(c)))) \
    X(PARAMETER_32, "", (uint32_t)(a >> b))

typedef enum {
#define AS_NAME(name, spellings, result) name,
    ARITHMETIC(AS_NAME)
    SPECIAL, LOAD, STORE, SHUFFLE_UP, SHUFFLE_INDEX, BRANCH, BRANCH_INDEXED, CALL, RETURN,
} Opcode;

typedef enum { THREAD, THREADS_IN_BLOCK, BLOCK, BLOCKS, LANE } Special;

// A range of slots.
typedef struct { int first, bytes, alignment; } Parameter;

typedef struct Function Function;

typedef struct {
    Opcode opcode;
    int line;
    int result, operands[4];    // Slots. Slot 0 holds zeros, for those that an instruction lacks.
    int guard;                  // A predicate's slot, or 0.
    bool guard_is_negated, claims_uniform, may_fuse;
    int detail;                 // The bytes of a load or store, or a Special.
    int *targets, target_count; // Of a branch.
    Function *callee;
    char callee_name[LONGEST_NAME];
    Parameter *arguments;       // Of a call: the result, then the others.
} Instruction;

struct Function {
    char name[LONGEST_NAME];
    bool is_entry;
    Parameter parameters[MOST_PARAMETERS + 1]; // The result, then the others.
    int parameter_count;
    Instruction *code;
    int length;
    Slot *slots;                               // Nothing recurses, so one frame is enough.
    int slot_count;
    Function *next;
};

// Ends the present call of the driver with an error, whose text cuGetErrorString then gives.
_Noreturn void fail(int error, const char *format, ...);

// The address, if so many bytes there lie in one allocation.
void *checked(uint64_t address, size_t bytes, int line);

// A module is its list of functions.
Function *parse_module(const char *ptx, bool ignores_rounding);

void run_grid(Function *kernel, const char *arguments, size_t bytes, unsigned blocks, unsigned threads);
