#include "fasthb_shared.h"

#include <dlfcn.h>
#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* MPI and PETSc start once in a process, so this much has to be global. */
static int started_mpi, started_petsc;
static MPI_Comm petsc_world;
static _Thread_local char last_error[1024];

const char *fasthb_shim_error(void)
{
    return last_error;
}

int fasthb_shim_fail(const char *message)
{
    (void)snprintf(last_error, sizeof last_error, "%s", message);
    return 1;
}

static int checked(int code)
{
    if (code == MPI_SUCCESS) return 0;
    char text[MPI_MAX_ERROR_STRING] = "MPI failed";
    int length = 0;
    MPI_Error_string(code, text, &length);
    return fasthb_shim_fail(text);
}

static void stop(void)
{
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized) return;
    if (started_petsc && !PetscFinalizeCalled) (void)PetscFinalize();
    if (started_petsc) MPI_Comm_free(&petsc_world);
    MPI_Finalize();
}

/* .NET loads libraries with local symbols, but Open MPI's plug-ins expect those of libmpi to be global. */
static void make_symbols_global(void)
{
    Dl_info library;
    void *symbol = dlsym(RTLD_DEFAULT, "PMPI_Init");
    if (symbol && dladdr(symbol, &library)) (void)dlopen(library.dli_fname, RTLD_NOW | RTLD_GLOBAL);
}

static int start_mpi(int alone)
{
    int running = 0, level = 0, size = 0;
    MPI_Initialized(&running);
    if (running) return 0;

    make_symbols_global();
    if (alone) {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
    }
    if (checked(MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level))) return 1;
    started_mpi = 1;

    /* Finalising waits for all processes. One of several that exits early must not wait, so that its launcher ends the rest. */
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size == 1 && atexit(stop) ? fasthb_shim_fail("no exit handler could be registered") : 0;
}

static int start_petsc(MPI_Comm comm)
{
    if (PetscInitializeCalled) return 0;
    /* PETSc starts collectively on its world, which must therefore hold only the ranks that are here. */
    if (checked(MPI_Comm_dup(comm, &petsc_world))) return 1;
    PETSC_COMM_WORLD = petsc_world;
    /* The .NET runtime needs its own signal handlers to turn faults into exceptions. */
    if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) || PetscInitializeNoArguments())
        return fasthb_shim_fail("PETSc did not start; check the variable PETSC_OPTIONS and any .petscrc file");
    started_petsc = 1;
    return 0;
}

int fasthb_ranks_check_thread(void)
{
    int finalized = 0, level = 0, is_main = 0;
    MPI_Finalized(&finalized);
    if (finalized) return fasthb_shim_fail("MPI has been finalised, and cannot start twice in a process");
    MPI_Query_thread(&level);
    MPI_Is_thread_main(&is_main);
    if (is_main || level >= MPI_THREAD_SERIALIZED) return 0;
    return fasthb_shim_fail("MPI's thread level is below MPI_THREAD_SERIALIZED, so only the thread that started it may call");
}

int fasthb_ranks_open(fasthb_ranks_kind kind, int handle, int alone, fasthb_ranks **ranks, int *rank, int *size)
{
    int running = 0;
    MPI_Initialized(&running);
    if (kind == FASTHB_RANKS_GIVEN && !running) return fasthb_shim_fail("the host has not started MPI");
    if (start_mpi(alone) || fasthb_ranks_check_thread()) return 1;

    MPI_Comm comm =
        kind == FASTHB_RANKS_SELF ? MPI_COMM_SELF : kind == FASTHB_RANKS_WORLD ? MPI_COMM_WORLD : MPI_Comm_f2c(handle);
    if (!comm || comm == MPI_COMM_NULL) return fasthb_shim_fail("the handle is not that of a communicator");
    if (start_petsc(comm)) return 1;

    fasthb_ranks *opened = calloc(1, sizeof *opened);
    if (!opened) return fasthb_shim_fail("out of memory");
    if (checked(MPI_Comm_dup(comm, &opened->data)) || checked(MPI_Comm_dup(comm, &opened->control))) {
        free(opened);
        return 1;
    }
    MPI_Comm_set_errhandler(opened->data, MPI_ERRORS_RETURN);
    MPI_Comm_set_errhandler(opened->control, MPI_ERRORS_RETURN);
    MPI_Comm_rank(comm, &opened->rank);
    MPI_Comm_size(comm, size);
    *rank = opened->rank;
    *ranks = opened;
    return 0;
}

void fasthb_ranks_close(fasthb_ranks *ranks, int finish)
{
    int finalized = 0, processes = 0;
    MPI_Finalized(&finalized);
    if (!finalized) {
        MPI_Comm_free(&ranks->data);
        MPI_Comm_free(&ranks->control);
        MPI_Comm_size(MPI_COMM_WORLD, &processes);
        if (finish && started_mpi && processes > 1) stop();
    }
    free(ranks);
}

int fasthb_ranks_vote(fasthb_ranks *ranks, int vote, double patience, int *least)
{
    MPI_Request request = MPI_REQUEST_NULL;
    const double start = MPI_Wtime();
    ranks->vote = vote;
    int code = MPI_Iallreduce(MPI_IN_PLACE, &ranks->vote, 1, MPI_INT, MPI_MIN, ranks->control, &request), done = 0;
    while (code == MPI_SUCCESS && !done) {
        code = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        const double waited = MPI_Wtime() - start;
        if (patience > 0 && waited > patience) break;
        /* A long wait leaves the core to the ranks that still work. */
        if (!done && waited > 1e-3) nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    }
    *least = done ? ranks->vote : -1; /* NOLINT(clang-analyzer-optin.mpi.MPI-Checker): MPI_Test completes the request */
    return checked(code);
}

int fasthb_ranks_reduce(fasthb_ranks *ranks, fasthb_reduction reduction, double *values, int count)
{
    MPI_Op operation = reduction == FASTHB_SUM ? MPI_SUM : MPI_MAX;
    return checked(MPI_Reduce(ranks->rank == 0 ? MPI_IN_PLACE : values, ranks->rank == 0 ? values : NULL, count, MPI_DOUBLE,
                              operation, 0, ranks->data)) ||
           checked(MPI_Bcast(values, count, MPI_DOUBLE, 0, ranks->data));
}

int fasthb_ranks_broadcast(fasthb_ranks *ranks, int root, void *bytes, int count)
{
    return checked(MPI_Bcast(bytes, count, MPI_BYTE, root, ranks->data));
}

void fasthb_ranks_abort(fasthb_ranks *ranks, int status)
{
    MPI_Abort(ranks->control, status);
}
