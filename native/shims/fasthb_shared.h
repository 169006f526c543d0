/* What fasthb_mpi.c and fasthb_petsc.c share. */
#ifndef FASTHB_SHARED_H
#define FASTHB_SHARED_H

#include "fasthb_mpi.h"

#include <mpi.h>

struct fasthb_ranks {
    MPI_Comm data;    /* reductions, and PETSc's objects */
    MPI_Comm control; /* fasthb_ranks_vote alone */
    int rank;
    int vote; /* here, not on the stack, because MPI may still write to it after we have given up waiting */
};

/* Keeps the text for fasthb_shim_error, and returns 1. */
int fasthb_shim_fail(const char *message);

#endif
