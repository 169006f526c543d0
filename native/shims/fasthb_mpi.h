/*
 * The few MPI calls that the distributed loop needs, free of MPI's types, whose binary form differs between implementations.
 * No two threads may be inside this header's functions or those of fasthb_petsc.h at once.
 */
#ifndef FASTHB_MPI_H
#define FASTHB_MPI_H

#include <stdint.h>

/* A private duplicate of a communicator. */
typedef struct fasthb_ranks fasthb_ranks;

typedef enum { FASTHB_RANKS_SELF, FASTHB_RANKS_WORLD, FASTHB_RANKS_GIVEN } fasthb_ranks_kind;

typedef enum { FASTHB_SUM, FASTHB_MAX } fasthb_reduction;

/* Functions that return int give 0 when done. Otherwise this says what went wrong. */
const char *fasthb_shim_error(void);

/*
 * Starts MPI and PETSc unless the host has. `handle` is MPI_Comm_c2f of the communicator, for FASTHB_RANKS_GIVEN.
 * Pass `alone` if no launcher started this process, so that MPI needs no daemon and no network.
 */
int fasthb_ranks_open(fasthb_ranks_kind kind, int handle, int alone, fasthb_ranks **ranks, int *rank, int *size);

/* Fails unless MPI is running and its thread level lets the calling thread use it. */
int fasthb_ranks_check_thread(void);

/* Collective. With `finish`, also ends MPI and PETSc if open started them and there are several processes. */
void fasthb_ranks_close(fasthb_ranks *ranks, int finish);

/*
 * Finds the least of the ranks' votes. It meets only its own kind, so a rank may call it while the others are stuck in another
 * call. If `patience` is positive, it gives up after that many seconds, with -1 in `least`.
 */
int fasthb_ranks_vote(fasthb_ranks *ranks, int vote, double patience, int *least);

/* Every rank gets the same bits, which MPI_Allreduce does not promise. */
int fasthb_ranks_reduce(fasthb_ranks *ranks, fasthb_reduction reduction, double *values, int count);

int fasthb_ranks_broadcast(fasthb_ranks *ranks, int root, void *bytes, int count);

/* Ends every rank with this exit status. */
void fasthb_ranks_abort(fasthb_ranks *ranks, int status);

#endif
