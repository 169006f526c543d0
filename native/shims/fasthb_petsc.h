/* One distributed linear system on PETSc. All calls but version are collective; errors are reported as in fasthb_mpi.h. */
#ifndef FASTHB_PETSC_H
#define FASTHB_PETSC_H

#include "fasthb_mpi.h"

typedef struct fasthb_petsc fasthb_petsc;

/*
 * One rank's block: the principal submatrix, in zero-based CSR, of the rows that it owns and of all their neighbours.
 * Rank after rank owns a range of the global numbers. The arrays are borrowed until destroy.
 */
typedef struct {
    int32_t rows, symmetric;
    int32_t first, owned; /* this rank's range */
    const int32_t *global; /* the global number of each row of the block */
    const int32_t *starts, *columns;
    const double *values;

    /* Callbacks, on vectors with an entry for each row of the block. They cannot fail; `interrupted` ends the solve instead. */
    void *context;
    void (*multiply)(void *context, const double *x, double *y);     /* only the owned rows of y are read */
    void (*precondition)(void *context, const double *r, double *z); /* an approximate inverse of the block */
    int (*interrupted)(void *context);
} fasthb_block;

typedef enum {
    FASTHB_PETSC_CONVERGED,
    FASTHB_PETSC_STOPPED, /* out of iterations, broken down or interrupted */
    FASTHB_PETSC_INDEFINITE,
    FASTHB_PETSC_NOT_FINITE,
    FASTHB_PETSC_ZERO_PIVOT,
    FASTHB_PETSC_OUT_OF_MEMORY,
    FASTHB_PETSC_PRECONDITIONER_FAILED
} fasthb_petsc_outcome;

/* The statuses that deserve an error of their own; any other but 0 is a general failure. */
enum { FASTHB_PETSC_NO_MEMORY = 2, FASTHB_PETSC_BAD_OPTION = 3 };

/* Major, minor, patch, and the bits in an index. */
void fasthb_petsc_version(int version[4]);

/*
 * Reads the options: ours, then the variable PETSC_OPTIONS, then `options`. `uses_callbacks` tells whether they leave the
 * preconditioner to the block's callback; if not, set_up copies the owned rows into a matrix of PETSc's own.
 * The caller destroys `solver` after a failure too.
 */
int fasthb_petsc_create(fasthb_ranks *ranks, const fasthb_block *block, const char *options, double tolerance, int max_iterations,
                        fasthb_petsc **solver, int *uses_callbacks);

int fasthb_petsc_set_up(fasthb_petsc *solver);

/* The vectors have an entry for each row of the block. Those of the owned rows are read, and all unknowns are written. */
int fasthb_petsc_solve(fasthb_petsc *solver, const double *load, double *unknowns, int *iterations,
                       fasthb_petsc_outcome *outcome);

/* Writes "method preconditioner", and then each option that nothing has read, with a space before it. */
int fasthb_petsc_describe(fasthb_petsc *solver, char *text, int capacity);

void fasthb_petsc_destroy(fasthb_petsc *solver);

#endif
