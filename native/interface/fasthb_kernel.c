/*
 * NativeAOT fixes the vector width when it compiles, and its runtime ends the process on a CPU that lacks it. So there is one
 * kernel for each instruction set, and this file, built for the oldest CPUs, decides before any of them has run.
 */
#include "fasthb_kernel.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct kernel {
    const char *name;
    const char *needs;
    bool (*can_run)(void);
} kernel;

#ifdef __x86_64__
#include <cpuid.h>

static bool has_ecx_bits(unsigned leaf, unsigned bits)
{
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    return __get_cpuid(leaf, &eax, &ebx, &ecx, &edx) && (ecx & bits) == bits;
}

/* __builtin_cpu_supports also asks whether the operating system saves the wide registers. */
static bool has_v3(void)
{
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && has_ecx_bits(1, bit_MOVBE | bit_F16C | bit_POPCNT) &&
           has_ecx_bits(0x80000001, bit_LZCNT);
}

static bool has_v4(void)
{
    return has_v3() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}

/* The fastest comes first. */
static const kernel kernels[] = {{"avx512", "AVX-512 (x86-64-v4)", has_v4}, {"avx2", "AVX2 and FMA (x86-64-v3)", has_v3}};
#else
static bool always(void)
{
    return true;
}

static const kernel kernels[] = {{"baseline", "nothing", always}};
#endif

static pthread_once_t once = PTHREAD_ONCE_INIT;
static void *loaded;
static char failure[2 * PATH_MAX];

/* This library's folder, with its last slash. It is found at once, as the host may change its working directory later. */
static char folder[PATH_MAX];

__attribute__((constructor)) static void find_folder(void)
{
    Dl_info self;
    char *slash = dladdr(folder, &self) && realpath(self.dli_fname, folder) ? strrchr(folder, '/') : NULL;
    *(slash ? slash + 1 : folder) = '\0';
}

static void open_kernel(const kernel *choice)
{
    if (!choice->can_run()) {
        (void)snprintf(failure, sizeof failure, "This CPU is too old: FastHBSpline's %s kernel needs %s. The .NET library runs "
                       "on any CPU.", choice->name, choice->needs);
        return;
    }

    char path[PATH_MAX + 64];
    (void)snprintf(path, sizeof path, "%slibfasthb_%s" FASTHB_LIBRARY_SUFFIX, folder, choice->name);
    /* A kernel has threads of its own, and cannot be unloaded. */
    loaded = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!loaded) (void)snprintf(failure, sizeof failure, "FastHBSpline's %s kernel does not load: %s", choice->name, dlerror());
}

static void load(void)
{
    const char *wanted = getenv("FASTHB_KERNEL");
    if (wanted && !*wanted) wanted = NULL;
    if (wanted) (void)snprintf(failure, sizeof failure, "FASTHB_KERNEL is '%s', and there is no such kernel.", wanted);
    for (size_t k = 0; k < sizeof kernels / sizeof *kernels && !loaded; k++) {
        if (!wanted || strcmp(wanted, kernels[k].name) == 0) open_kernel(&kernels[k]);
    }

    /* With the kernel loaded, only a missing export is left to go wrong. */
    if (loaded) (void)snprintf(failure, sizeof failure, "The kernel in %s belongs to another version of FastHBSpline.", folder);
}

void *fasthb_kernel_find(const char *name)
{
    return pthread_once(&once, load) == 0 && loaded ? dlsym(loaded, name) : NULL;
}

const char *fasthb_kernel_failure(void)
{
    return failure;
}
