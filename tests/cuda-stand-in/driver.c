// The functions of libcuda that ILGPU calls. There are two devices, and every call has finished when it returns.
#include "ptx.h"
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPORT __attribute__((visibility("default")))

// Begins a call that needs a context and may fail.
#define BEGIN() \
    if (!context) return INVALID_CONTEXT; \
    if (setjmp(on_failure)) return last_error

enum { DEVICES = 2, MULTIPROCESSORS = 2, DRIVER_VERSION = 12080, MOST_THREADS = 1024, ALIGNMENT = 256 };
static const size_t MEMORY_BYTES = (size_t)1 << 30;

typedef struct Allocation {
    uint64_t start, bytes;
    struct Allocation *next;
} Allocation;

// Memory belongs to one context, which one thread at a time may use.
typedef struct {
    Allocation *allocations, *latest;
    size_t bytes;
} Context;

static __thread Context *context;
static __thread jmp_buf on_failure;
static __thread int last_error;
static __thread char last_message[256];
static __thread bool ignores_rounding;

void fail(int error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(last_message, sizeof last_message, format, values);
    va_end(values);
    last_error = error;
    longjmp(on_failure, 1);
}

static bool holds(const Allocation *allocation, uint64_t address, size_t bytes)
{
    return allocation && address >= allocation->start && address + bytes <= allocation->start + allocation->bytes;
}

static Allocation *holding(uint64_t address, size_t bytes)
{
    Context *own = context;
    if (holds(own->latest, address, bytes)) return own->latest;
    for (Allocation *each = own->allocations; each; each = each->next) {
        if (holds(each, address, bytes)) return own->latest = each;
    }
    return NULL;
}

void *checked(uint64_t address, size_t bytes, int line)
{
    if (!holding(address, bytes)) fail(ILLEGAL_ADDRESS, "line %d: an address outside every allocation", line);
    return (void *)address;
}

// For tests: modules that this thread loads from now on fuse even where the PTX forbids it.
EXPORT void stand_in_ignore_rounding(int ignores) { ignores_rounding = ignores; }

EXPORT int cuInit(unsigned flags) { return SUCCESS; }

EXPORT int cuDriverGetVersion(int *version) { return *version = DRIVER_VERSION, SUCCESS; }

EXPORT int cuGetErrorString(int error, const char **text)
{
    *text = error == last_error ? last_message : error == INVALID_CONTEXT ? "no current context" : "unknown error";
    return SUCCESS;
}

EXPORT int cuDeviceGetCount(int *count) { return *count = DEVICES, SUCCESS; }

EXPORT int cuDeviceGet(int *device, int index) { return *device = index, SUCCESS; }

EXPORT int cuDeviceGetName(char *name, int room, int device)
{
    snprintf(name, room, "Stand-in %d", device);
    return SUCCESS;
}

EXPORT int cuDeviceTotalMem_v2(size_t *bytes, int device) { return *bytes = MEMORY_BYTES, SUCCESS; }

// The numbers are those of CUdevice_attribute. The rest are flags and rates that nothing here depends on.
EXPORT int cuDeviceGetAttribute(int *value, int attribute, int device)
{
    enum { PCI_BUS = 33 };
    static const int values[] = {
        [1] = MOST_THREADS, [2] = MOST_THREADS, [3] = MOST_THREADS, [4] = 64, // The largest block
        [5] = INT32_MAX, [6] = 65535, [7] = 65535,                            // The largest grid
        [8] = 49152, [9] = 65536,                                             // Shared and constant memory
        [10] = WARP, [16] = MULTIPROCESSORS, [39] = 2 * MOST_THREADS,
        [75] = 8, [76] = 0,                                                   // sm_80
    };
    *value = attribute < (int)(sizeof values / sizeof *values) ? values[attribute] : 0;
    if (attribute == PCI_BUS) *value = device + 1; // ILGPU takes devices at one address for the same.
    return SUCCESS;
}

EXPORT int cuCtxCreate_v2(Context **created, unsigned flags, int device)
{
    context = *created = calloc(1, sizeof(Context));
    return SUCCESS;
}

// Contexts and modules are never freed: the product keeps them until the process ends.
EXPORT int cuCtxDestroy_v2(Context *ended) { return SUCCESS; }

EXPORT int cuModuleUnload(Function *module) { return SUCCESS; }

EXPORT int cuCtxSetCurrent(Context *current) { return context = current, SUCCESS; }

EXPORT int cuCtxGetCacheConfig(int *choice) { return *choice = 0, SUCCESS; }

EXPORT int cuCtxGetSharedMemConfig(int *choice) { return *choice = 0, SUCCESS; }

EXPORT int cuCtxSynchronize(void) { return context ? SUCCESS : INVALID_CONTEXT; }

EXPORT int cuStreamSynchronize(void *stream) { return cuCtxSynchronize(); }

// New memory holds NaNs and negative numbers, and a gap follows it.
EXPORT int cuMemAlloc_v2(void **start, size_t bytes)
{
    BEGIN();
    if (bytes == 0) fail(INVALID_VALUE, "an empty allocation");
    if (context->bytes + bytes > MEMORY_BYTES) fail(OUT_OF_MEMORY, "out of memory");
    *start = memset(aligned_alloc(ALIGNMENT, (bytes / ALIGNMENT + 2) * ALIGNMENT), 0xFF, bytes);
    Allocation *allocation = malloc(sizeof(Allocation));
    *allocation = (Allocation){(uint64_t)*start, bytes, context->allocations};
    context->allocations = allocation;
    context->bytes += bytes;
    return SUCCESS;
}

EXPORT int cuMemFree_v2(void *start)
{
    BEGIN();
    Allocation **link = &context->allocations;
    while (*link && (*link)->start != (uint64_t)start) link = &(*link)->next;
    if (!*link) fail(INVALID_VALUE, "freeing memory that this context does not have");
    Allocation *freed = *link;
    *link = freed->next;
    context->bytes -= freed->bytes;
    context->latest = NULL;
    free(freed);
    free(start);
    return SUCCESS;
}

EXPORT int cuMemcpyAsync(void *to, const void *from, size_t bytes, void *stream)
{
    BEGIN();
    if (!holding((uint64_t)to, bytes) && !holding((uint64_t)from, bytes)) fail(INVALID_VALUE, "a copy out of bounds");
    memcpy(to, from, bytes);
    return SUCCESS;
}

EXPORT int cuModuleLoadDataEx(Function **module, const char *ptx, unsigned count, const int *options, void **values)
{
    enum { ERROR_LOG = 5, ERROR_LOG_BYTES = 6 };
    if (!context) return INVALID_CONTEXT;
    if (!setjmp(on_failure)) return *module = parse_module(ptx, ignores_rounding), SUCCESS;
    char *log = NULL;
    size_t room = 0;
    for (unsigned i = 0; i < count; i++) {
        if (options[i] == ERROR_LOG) log = values[i];
        if (options[i] == ERROR_LOG_BYTES) room = (uint32_t)(uintptr_t)values[i];
    }
    if (log) snprintf(log, room, "%s", last_message);
    return last_error;
}

EXPORT int cuModuleGetFunction(Function **kernel, Function *module, const char *name)
{
    for (*kernel = module; *kernel; *kernel = (*kernel)->next) {
        if ((*kernel)->is_entry && strcmp((*kernel)->name, name) == 0) return SUCCESS;
    }
    return NOT_FOUND;
}

// ILGPU passes the arguments as one block: extra is {1, block, 2, &bytes, 0}.
EXPORT int cuLaunchKernel(
    Function *kernel, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x, unsigned block_y,
    unsigned block_z, unsigned shared_bytes, void *stream, void **arguments, void **extra)
{
    BEGIN();
    bool is_line = grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1;
    if (!is_line || grid_x == 0 || block_x == 0 || block_x > MOST_THREADS) fail(INVALID_VALUE, "a wrong shape");
    if (arguments || !extra || extra[0] != (void *)1 || extra[2] != (void *)2) fail(INVALID_VALUE, "wrong arguments");
    run_grid(kernel, extra[1], *(size_t *)extra[3], grid_x, block_x);
    return SUCCESS;
}
