// Runs a grid warp by warp. Each lane has its own place in the code, as from sm_70 on. The lanes furthest behind go
// first, which joins lanes again as early as may be, and so tests each claim that a branch is uniform.
#include "ptx.h"
#include <limits.h>
#include <math.h>
#include <string.h>

typedef uint32_t Lanes;

#define ALL_LANES UINT32_MAX
#define EACH_LANE(lane, lanes) \
    for (Lanes left = (lanes), lane; left && (lane = __builtin_ctz(left), true); left &= left - 1)

typedef struct { unsigned first_thread, threads, block, blocks; } Warp;

static inline double real(uint64_t pattern) { return (union { uint64_t from; double to; }){pattern}.to; }

static inline uint64_t bits(double value) { return (union { double from; uint64_t to; }){value}.to; }

static inline int32_t truncated(double x) { return isnan(x) ? 0 : (int32_t)fmin(fmax(x, INT32_MIN), INT32_MAX); }

static void run_function(Function *f, Lanes alive, const Warp *warp);

static inline void copy(uint64_t *to, const uint64_t *from, Lanes lanes)
{
    if (lanes == ALL_LANES) memcpy(to, from, sizeof(Slot));
    else EACH_LANE(lane, lanes) to[lane] = from[lane];
}

static void copy_parameter(Function *to, Parameter into, Function *from, Parameter source, Lanes lanes)
{
    for (int word = 0; 8 * word < into.bytes; word++) {
        copy(to->slots[into.first + word], from->slots[source.first + word], lanes);
    }
}

static void call(Function *f, const Instruction *in, Lanes lanes, const Warp *warp)
{
    for (int i = 1; i < in->callee->parameter_count; i++) {
        copy_parameter(in->callee, in->callee->parameters[i], f, in->arguments[i], lanes);
    }
    run_function(in->callee, lanes, warp);
    copy_parameter(f, in->arguments[0], in->callee, in->callee->parameters[0], lanes);
}

static void *address_of(uint64_t address, const Instruction *in)
{
    if (address % in->detail != 0) fail(MISALIGNED_ADDRESS, "line %d: a misaligned address", in->line);
    return checked(address, in->detail, in->line);
}

// The lane that a shuffle reads, as the PTX manual's pseudocode has it. Beyond its bound, a lane reads itself.
static int source_of(Opcode opcode, int lane, int b, int c)
{
    int segment = c >> 8 & 31, bound = (lane & segment) | (c & 31 & ~segment);
    int source = opcode == SHUFFLE_UP ? lane - (b & 31) : (lane & segment) | (b & 31 & ~segment);
    return (opcode == SHUFFLE_UP ? source >= bound : source <= bound) ? source : lane;
}

static void execute(Function *f, const Instruction *in, Lanes lanes, const Warp *warp)
{
    const uint64_t *as = f->slots[in->operands[0]], *bs = f->slots[in->operands[1]], *cs = f->slots[in->operands[2]];
    Slot results;
    if (in->opcode == MUL_REAL && in->operands[3]) {
        copy(f->slots[in->operands[3]], as, lanes);
        copy(f->slots[in->operands[3] + 1], bs, lanes);
    }

    switch (in->opcode) {
#define AS_CASE(name, spellings, result) \
    case name: \
        for (int lane = 0; lane < WARP; lane++) { \
            __attribute__((unused)) uint64_t a = as[lane], b = bs[lane], c = cs[lane]; \
            results[lane] = (result); \
        } \
        break;
        ARITHMETIC(AS_CASE)
    case SPECIAL:
        EACH_LANE(lane, lanes) {
            unsigned values[] = {warp->first_thread + lane, warp->threads, warp->block, warp->blocks, lane};
            results[lane] = values[in->detail];
        }
        break;
    case LOAD:
        EACH_LANE(lane, lanes) {
            const void *source = address_of(as[lane] + bs[lane], in);
            results[lane] = in->detail == 8 ? *(const uint64_t *)source
                : in->detail == 4 ? *(const uint32_t *)source
                : in->detail == 2 ? *(const uint16_t *)source : *(const uint8_t *)source;
        }
        break;
    case STORE:
        EACH_LANE(lane, lanes) memcpy(address_of(as[lane] + bs[lane], in), &cs[lane], in->detail);
        return;
    case SHUFFLE_UP:
    case SHUFFLE_INDEX:
        EACH_LANE(lane, lanes) {
            int source = source_of(in->opcode, lane, bs[lane], cs[lane]);
            if (!(lanes >> source & 1)) fail(LAUNCH_FAILED, "line %d: a shuffle reads an absent lane", in->line);
            results[lane] = as[source];
        }
        break;
    default:
        call(f, in, lanes, warp);
        return;
    }
    copy(f->slots[in->result], results, lanes);
}

static Lanes passing_guard(Function *f, const Instruction *in, Lanes lanes)
{
    Lanes set = 0;
    for (int lane = 0; lane < WARP; lane++) set |= (Lanes)(f->slots[in->guard][lane] != 0) << lane;
    Lanes passing = lanes & (in->guard_is_negated ? ~set : set);
    if (in->claims_uniform && passing != 0 && passing != lanes) {
        fail(LAUNCH_FAILED, "line %d: lanes differ at a branch that is marked uniform", in->line);
    }
    return passing;
}

static void branch(Function *f, const Instruction *in, Lanes lanes, int *places)
{
    const uint64_t *indices = f->slots[in->operands[0]];
    EACH_LANE(lane, lanes) {
        bool differs = in->claims_uniform && indices[lane] != indices[__builtin_ctz(lanes)];
        if (differs || indices[lane] >= (uint64_t)in->target_count) {
            fail(LAUNCH_FAILED, "line %d: a wrong index at a branch", in->line);
        }
        places[lane] = in->targets[indices[lane]];
    }
}

static void run_function(Function *f, Lanes alive, const Warp *warp)
{
    int places[WARP] = {0};
    Lanes waiting = 0; // At a shuffle, for the other lanes that it names.
    while (alive) {
        int place = INT_MAX, next_place = INT_MAX;
        Lanes together = 0;
        EACH_LANE(lane, alive & ~waiting) place = places[lane] < place ? places[lane] : place;
        EACH_LANE(lane, alive) {
            if (places[lane] == place) together |= 1u << lane;
            else if (places[lane] > place && places[lane] < next_place) next_place = places[lane];
        }
        if (!together) fail(LAUNCH_FAILED, "a shuffle in %s waits for lanes that never come", f->name);
        waiting &= ~together;

        Lanes branching = 0;
        for (; place < next_place && !branching; place++) {
            if (place >= f->length) fail(LAUNCH_FAILED, "%s runs past its end", f->name);
            const Instruction *in = &f->code[place];
            Lanes lanes = in->guard ? passing_guard(f, in, together) : together;
            bool is_shuffle = in->opcode == SHUFFLE_UP || in->opcode == SHUFFLE_INDEX;
            if (lanes && is_shuffle && f->slots[in->operands[3]][__builtin_ctz(lanes)] != lanes) {
                waiting |= together;
                break;
            } else if (in->opcode == RETURN) {
                alive &= ~(branching = lanes);
            } else if (in->opcode == BRANCH || in->opcode == BRANCH_INDEXED) {
                branch(f, in, branching = lanes, places);
            } else if (lanes) {
                execute(f, in, lanes, warp);
            }
        }
        EACH_LANE(lane, together & ~branching) places[lane] = place;
    }
}

static void set_parameters(Function *kernel, const char *arguments, size_t bytes)
{
    size_t offset = 0;
    for (Parameter *each = kernel->parameters + 1; each < kernel->parameters + kernel->parameter_count; each++) {
        offset = (offset + each->alignment - 1) / each->alignment * each->alignment;
        for (int done = 0; done < each->bytes && offset + each->bytes <= bytes; done += 8) {
            uint64_t word = 0;
            memcpy(&word, arguments + offset + done, each->bytes - done < 8 ? each->bytes - done : 8);
            for (int lane = 0; lane < WARP; lane++) kernel->slots[each->first + done / 8][lane] = word;
        }
        offset += each->bytes;
    }
    if (offset != bytes) fail(INVALID_VALUE, "%zu bytes of arguments for a kernel that takes %zu", bytes, offset);
}

// Backwards, so that nothing can rely on the order of warps.
void run_grid(Function *kernel, const char *arguments, size_t bytes, unsigned blocks, unsigned threads)
{
    set_parameters(kernel, arguments, bytes);
    for (unsigned block = blocks; block-- > 0;) {
        for (unsigned index = (threads + WARP - 1) / WARP; index-- > 0;) {
            unsigned count = threads - index * WARP;
            Warp warp = {index * WARP, threads, block, blocks};
            run_function(kernel, count >= WARP ? ALL_LANES : (1u << count) - 1, &warp);
        }
    }
}
