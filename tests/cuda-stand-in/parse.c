// Turns the text of a module into functions. It reads what ILGPU writes, and refuses the rest of PTX.
#include "ptx.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APPEND(array, count) \
    (((count) & ((count) - 1)) == 0 ? (array) = realloc(array, 2 * ((count) + 1) * sizeof *(array)) : 0, \
     memset(&(array)[count], 0, sizeof *(array)), &(array)[(count)++])

// A bank of registers, a parameter, or a label with its place and perhaps a list of further labels.
typedef struct {
    char name[LONGEST_NAME];
    Parameter slots;
    int place, *targets, target_count;
} Symbol;

typedef struct {
    const char *rest;
    int line;
    char token[LONGEST_NAME];
    bool ignores_rounding;
    Function *function;
    Symbol *names, *labels;
    int name_count, label_count;
} Parser;

static bool is_in_word(char c) { return isalnum(c) || (c && strchr("_.%$-", c)); }

static void advance(Parser *p)
{
    while (isspace(*p->rest) || strncmp(p->rest, "//", 2) == 0) {
        p->line += *p->rest == '\n';
        p->rest += *p->rest == '/' ? strcspn(p->rest, "\n") : 1;
    }
    int length = *p->rest != 0;
    while (is_in_word(p->rest[0]) && is_in_word(p->rest[length])) length++;
    snprintf(p->token, sizeof p->token, "%.*s", length, p->rest);
    p->rest += length;
}

static _Noreturn void refuse(Parser *p, const char *text)
{
    fail(INVALID_PTX, "line %d: the stand-in does not know '%s'", p->line, text);
}

static bool accept(Parser *p, const char *token)
{
    if (strcmp(p->token, token) != 0) return false;
    advance(p);
    return true;
}

static void expect(Parser *p, const char *token)
{
    if (!accept(p, token)) refuse(p, p->token);
}

static void read_word(Parser *p, char *word)
{
    strcpy(word, p->token);
    advance(p);
}

static uint64_t read_number(Parser *p)
{
    char *end;
    bool is_double = strncmp(p->token, "0d", 2) == 0;
    uint64_t value = strtoull(p->token + 2 * is_double, &end, is_double ? 16 : 10);
    if (*end || end == p->token) refuse(p, p->token);
    advance(p);
    return value;
}

static int new_slot(Function *f, uint64_t value)
{
    uint64_t *lanes = *APPEND(f->slots, f->slot_count);
    for (int lane = 0; lane < WARP; lane++) lanes[lane] = value;
    return f->slot_count - 1;
}

static Parameter declare(Parser *p, const char *name, int bytes, int alignment)
{
    const uint64_t never_written = 0xDEADBEEFDEADBEEF;
    Symbol *symbol = APPEND(p->names, p->name_count);
    strcpy(symbol->name, name);
    symbol->slots = (Parameter){p->function->slot_count, bytes, alignment};
    for (int done = 0; done < bytes; done += 8) new_slot(p->function, never_written);
    return symbol->slots;
}

// The latest declaration counts, since each call declares its parameters again.
static Parameter find(Parser *p, const char *name)
{
    for (int i = p->name_count - 1; i >= 0; i--) {
        if (strcmp(p->names[i].name, name) == 0) return p->names[i].slots;
    }
    refuse(p, name);
}

static Parameter read_name(Parser *p)
{
    Parameter found = find(p, p->token);
    advance(p);
    return found;
}

static int label_named(Parser *p, const char *name)
{
    for (int i = p->label_count - 1; i >= 0; i--) {
        if (strcmp(p->labels[i].name, name) == 0) return i;
    }
    Symbol *label = APPEND(p->labels, p->label_count);
    strcpy(label->name, name);
    label->place = -1;
    return p->label_count - 1;
}

static int read_label(Parser *p)
{
    int label = label_named(p, p->token);
    advance(p);
    return label;
}

// After ".param": [.align N] .bN name [[bytes]]
static Parameter read_parameter(Parser *p)
{
    int alignment = accept(p, ".align") ? read_number(p) : 0, bytes = atoi(p->token + 2) / 8;
    char name[LONGEST_NAME];
    advance(p);
    read_word(p, name);
    alignment = alignment ? alignment : bytes;
    if (accept(p, "[")) {
        bytes *= read_number(p);
        expect(p, "]");
    }
    return declare(p, name, bytes, alignment);
}

// A register, or a constant of so many bits.
static int read_operand(Parser *p, int bits)
{
    if (p->token[0] != '%') return new_slot(p->function, read_number(p) & UINT64_MAX >> (64 - bits));
    char bank[LONGEST_NAME];
    read_word(p, bank);
    char *digits = bank + strcspn(bank, "0123456789");
    int index = atoi(digits);
    *digits = 0;
    Parameter registers = find(p, bank);
    if (8 * index >= registers.bytes) refuse(p, bank);
    return registers.first + index;
}

static uint64_t read_offset(Parser *p)
{
    uint64_t offset = accept(p, "+") ? read_number(p) : 0;
    expect(p, "]");
    return offset;
}

static void read_access(Parser *p, Instruction *in, const char *spelling, int bits)
{
    bool is_load = spelling[0] == 'l';
    int value = is_load ? read_operand(p, bits) : 0;
    if (is_load) expect(p, ",");
    expect(p, "[");
    if (strncmp(spelling + 2, ".global.", 8) == 0) {
        in->opcode = is_load ? LOAD : STORE;
        in->detail = bits / 8;
        in->result = value;
        in->operands[0] = read_operand(p, 64);
        in->operands[1] = new_slot(p->function, read_offset(p));
        if (!is_load) in->operands[2] = (expect(p, ","), read_operand(p, bits));
        return;
    }

    Parameter parameter = read_name(p);
    int offset = read_offset(p), word = parameter.first + offset / 8;
    bool fits = offset + bits / 8 <= parameter.bytes && offset % (is_load ? bits / 8 : 8) == 0;
    if (strncmp(spelling + 2, ".param.", 7) != 0 || bits < 32 || !fits) refuse(p, spelling);
    in->opcode = is_load && bits == 32 ? PARAMETER_32 : MOV;
    in->result = is_load ? value : word;
    in->operands[0] = is_load ? word : (expect(p, ","), read_operand(p, bits));
    in->operands[1] = in->opcode == MOV ? 0 : new_slot(p->function, offset % 8 * 8);
}

static void read_call(Parser *p, Instruction *in)
{
    in->opcode = CALL;
    in->arguments = calloc(MOST_PARAMETERS + 1, sizeof(Parameter));
    if (accept(p, "(")) {
        in->arguments[0] = read_name(p);
        expect(p, ")");
        expect(p, ",");
    }
    read_word(p, in->callee_name);
    expect(p, ",");
    expect(p, "(");
    int count = 1;
    do in->arguments[count++] = read_name(p); while (count <= MOST_PARAMETERS && accept(p, ","));
    expect(p, ")");
}

static void read_branch(Parser *p, Instruction *in, bool is_indexed)
{
    in->opcode = is_indexed ? BRANCH_INDEXED : BRANCH;
    if (!is_indexed) {
        *APPEND(in->targets, in->target_count) = read_label(p);
        return;
    }
    in->operands[0] = read_operand(p, 32);
    expect(p, ",");
    int list = read_label(p);
    for (int i = 0; i < p->labels[list].target_count; i++) {
        *APPEND(in->targets, in->target_count) = p->labels[list].targets[i];
    }
}

// Where a word stands in a list of words, or -1.
static int index_in(const char *list, const char *word)
{
    for (int index = 0; *list; index++) {
        size_t length = strcspn(list, " ");
        if (length == strlen(word) && strncmp(list, word, length) == 0) return index;
        list += length + (list[length] == ' ');
    }
    return -1;
}

static void read_computation(Parser *p, Instruction *in, const char *spelling, int bits)
{
#define AS_SPELLINGS(name, spellings, result) [name] = spellings,
    static const char *const known[] = {
        ARITHMETIC(AS_SPELLINGS) [SHUFFLE_UP] = "shfl.sync.up.b32", [SHUFFLE_INDEX] = "shfl.sync.idx.b32",
    };
    while (!known[in->opcode] || index_in(known[in->opcode], spelling) < 0) {
        if (++in->opcode > SHUFFLE_INDEX) refuse(p, spelling);
    }

    bool is_free_to_round = !strstr(spelling, ".rn") || p->ignores_rounding;
    in->may_fuse = is_free_to_round && (in->opcode == ADD_REAL || in->opcode == SUB_REAL || in->opcode == MUL_REAL);
    in->result = read_operand(p, bits);
    for (int i = 0; i < 4 && accept(p, ","); i++) {
        in->detail = index_in("%tid.x %ntid.x %ctaid.x %nctaid.x %laneid", p->token);
        if (in->opcode == MOV && in->detail >= 0) {
            in->opcode = SPECIAL;
            advance(p);
        } else {
            in->operands[i] = read_operand(p, bits);
        }
    }
}

static void read_instruction(Parser *p)
{
    Instruction in = {.line = p->line};
    if (accept(p, "@")) {
        in.guard_is_negated = accept(p, "!");
        in.guard = read_operand(p, 1);
    }
    char spelling[LONGEST_NAME];
    read_word(p, spelling);
    const char *type = strrchr(spelling, '.');
    int bits = type && isdigit(type[2]) ? atoi(type + 2) : 1;
    in.claims_uniform = strstr(spelling, ".uni") != NULL;
    if (strncmp(spelling, "ld.", 3) == 0 || strncmp(spelling, "st.", 3) == 0) read_access(p, &in, spelling, bits);
    else if (index_in("call call.uni", spelling) >= 0) read_call(p, &in);
    else if (index_in("bra bra.uni brx.idx brx.idx.uni", spelling) >= 0) read_branch(p, &in, spelling[2] == 'x');
    else if (strcmp(spelling, "ret") == 0) in.opcode = RETURN;
    else read_computation(p, &in, spelling, bits);
    *APPEND(p->function->code, p->function->length) = in;
}

static void read_statement(Parser *p)
{
    if (*p->rest == ':') {
        int label = read_label(p);
        expect(p, ":");
        p->labels[label].place = p->function->length;
        if (!accept(p, ".branchtargets")) return;
        do {
            int target = read_label(p);
            *APPEND(p->labels[label].targets, p->labels[label].target_count) = target;
        } while (accept(p, ","));
    } else if (accept(p, ".reg")) {
        char bank[LONGEST_NAME];
        advance(p);
        read_word(p, bank);
        expect(p, "<");
        declare(p, bank, 8 * read_number(p), 8);
        expect(p, ">");
    } else if (accept(p, ".param")) {
        read_parameter(p);
    } else {
        read_instruction(p);
    }
    expect(p, ";");
}

// A sum without a rounding mode takes the exact value of a product without one. The product's factors are kept for it.
static void fuse(Function *f)
{
    int *writes = calloc(f->slot_count, sizeof(int)), *factors = calloc(f->slot_count, sizeof(int));
    for (Instruction *in = f->code; in < f->code + f->length; in++) writes[in->result]++;
    for (Instruction *in = f->code; in < f->code + f->length; in++) {
        if (in->may_fuse && in->opcode == MUL_REAL && writes[in->result] == 1) {
            factors[in->result] = in->operands[3] = new_slot(f, 0);
            new_slot(f, 0);
        }
    }
    for (Instruction *in = f->code; in < f->code + f->length; in++) {
        int side = in->may_fuse && in->opcode != MUL_REAL && !factors[in->operands[0]];
        if (in->may_fuse && in->opcode != MUL_REAL && factors[in->operands[side]]) {
            int first = factors[in->operands[side]], other = in->operands[1 - side];
            in->opcode = in->opcode == ADD_REAL ? PRODUCT_PLUS : side == 0 ? PRODUCT_MINUS : MINUS_PRODUCT;
            memcpy(in->operands, (int[]){first, first + 1, other}, 3 * sizeof(int));
        }
    }
    free(writes);
    free(factors);
}

static void read_body(Parser *p)
{
    for (int depth = 1; depth > 0;) {
        if (accept(p, "{")) depth++;
        else if (accept(p, "}")) depth--;
        else read_statement(p);
    }
    for (Instruction *in = p->function->code; in < p->function->code + p->function->length; in++) {
        for (int i = 0; i < in->target_count; i++) {
            Symbol *label = &p->labels[in->targets[i]];
            if ((in->targets[i] = label->place) < 0) refuse(p, label->name);
        }
    }
    fuse(p->function);
}

// A declaration gives a function without code.
static Function *read_function(Parser *p)
{
    Function *f = p->function = calloc(1, sizeof(Function));
    p->name_count = p->label_count = 0;
    new_slot(f, 0);
    if (!accept(p, ".visible")) accept(p, ".extern");
    if (!(f->is_entry = accept(p, ".entry"))) expect(p, ".func");
    if (accept(p, "(")) {
        expect(p, ".param");
        f->parameters[0] = read_parameter(p);
        expect(p, ")");
    }
    read_word(p, f->name);
    expect(p, "(");
    for (f->parameter_count = 1; f->parameter_count <= MOST_PARAMETERS && accept(p, ".param"); accept(p, ",")) {
        f->parameters[f->parameter_count++] = read_parameter(p);
    }
    expect(p, ")");
    if (accept(p, "{")) read_body(p);
    else expect(p, ";");
    return f;
}

static void link_call(Function *module, Instruction *call)
{
    for (Function *f = module; f; f = f->next) {
        if (f->length > 0 && strcmp(f->name, call->callee_name) == 0) call->callee = f;
    }
    if (!call->callee) fail(INVALID_PTX, "line %d: %s is not defined", call->line, call->callee_name);
    for (int i = 0; i <= MOST_PARAMETERS; i++) {
        if (call->arguments[i].bytes != call->callee->parameters[i].bytes) {
            fail(INVALID_PTX, "line %d: the arguments do not fit %s", call->line, call->callee_name);
        }
    }
}

Function *parse_module(const char *ptx, bool ignores_rounding)
{
    Parser p = {.rest = ptx, .line = 1, .ignores_rounding = ignores_rounding};
    advance(&p);
    while (accept(&p, ".version") || accept(&p, ".target") || accept(&p, ".address_size")) advance(&p);
    Function *module = NULL;
    while (p.token[0]) {
        Function *f = read_function(&p);
        f->next = module;
        module = f;
    }
    for (Function *f = module; f; f = f->next) {
        for (Instruction *in = f->code; in < f->code + f->length; in++) {
            if (in->opcode == CALL) link_call(module, in);
        }
    }
    free(p.names);
    free(p.labels);
    return module;
}
