/* CHOLMOD behind an opaque handle, because the layout of its structures changes from one release to the next. */
#ifndef FASTHB_CHOLMOD_H
#define FASTHB_CHOLMOD_H

#include <stdint.h>

typedef struct fasthb_cholmod fasthb_cholmod;

/* Functions that return int give CHOLMOD's status: 0 done, 1 not positive definite, -2 out of memory, -3 too large. */

/* The release of CHOLMOD that is loaded: major, minor, patch. */
void fasthb_cholmod_version(int version[3]);

/* Takes the upper triangle in zero-based, sorted CSR. The arrays are borrowed until destroy. Null if memory is short. */
fasthb_cholmod *fasthb_cholmod_create(int64_t rows, int64_t *starts, int64_t *columns, double *values);

/* Orders by minimum degree, or by nested dissection too if asked, and predicts the bytes and operations of factorize. */
int fasthb_cholmod_analyze(fasthb_cholmod *solver, int dissect, double *bytes, double *flops);

/* Factorises the values that the borrowed array holds now. It may be called again after they change. */
int fasthb_cholmod_factorize(fasthb_cholmod *solver);

int fasthb_cholmod_solve(fasthb_cholmod *solver, double *load, double *unknowns);

void fasthb_cholmod_destroy(fasthb_cholmod *solver);

#endif
