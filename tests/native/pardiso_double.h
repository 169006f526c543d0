/*
 * A stand-in for MKL's PARDISO, for tests only. It has the same binary interface, refuses any call that breaks the documented
 * contract with error -1, and solves by dense elimination. What it records is kept for each thread.
 */
#ifndef FASTHB_PARDISO_DOUBLE_H
#define FASTHB_PARDISO_DOUBLE_H

#include <stdint.h>

void pardiso_64(void **pt, const int64_t *maxfct, const int64_t *mnum, const int64_t *mtype, const int64_t *phase,
                const int64_t *n, const double *a, const int64_t *ia, const int64_t *ja, int64_t *perm, const int64_t *nrhs,
                int64_t *iparm, const int64_t *msglvl, double *b, double *x, int64_t *error);

int MKL_Set_Num_Threads_Local(int threads);

/* The first breach of the contract since the last reset, or "". */
const char *pardiso_double_breach(void);

/* The phases called since the last reset, as in "11/2 22/2": each with the thread count that was set. */
const char *pardiso_double_calls(void);

/* Handles made on this thread, less those released on it. */
int pardiso_double_open_handles(void);

/* Forgets what was recorded. Until the next reset, `phase` ends with `error`; 0 and 0 for none. */
void pardiso_double_reset(int phase, int error);

#endif
