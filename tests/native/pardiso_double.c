#include "pardiso_double.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 64, POSITIVE_DEFINITE = 2, GENERAL = 11 };
enum { INCONSISTENT = -1, NO_MEMORY = -2, ZERO_PIVOT = -4 };

typedef struct {
    int64_t type, n, factored;
    uint64_t pattern; /* a hash of ia and ja */
    double *lu;       /* dense, by rows */
    int64_t *pivots;
} handle;

typedef struct {
    int64_t type, n;
    const double *a;
    const int64_t *ia, *ja;
} matrix;

static _Thread_local const char *breach = "";
static _Thread_local char calls[256];
static _Thread_local int open_handles, local_threads, failing_phase, failure;

static int64_t refuse(const char *reason)
{
    if (!breach[0]) breach = reason;
    return INCONSISTENT;
}

static double magnitude(double value)
{
    return value < 0 ? -value : value;
}

static const char *check_iparm(const int64_t *iparm, int64_t type)
{
    if (iparm[0] != 1) return "iparm[0] is not 1, so the defaults apply, and with them indices from 1";
    if (iparm[34] != 1) return "iparm[34] does not ask for indices from 0";
    if (iparm[1] != 0 && iparm[1] != 2 && iparm[1] != 3) return "iparm[1] is not an ordering";
    if (iparm[9] != (type == GENERAL ? 13 : 8)) return "iparm[9] is not the pivot threshold of this matrix type";
    if (iparm[10] != (type == GENERAL) || iparm[12] != (type == GENERAL)) return "scaling and matching do not suit the type";
    /* Those that select a user permutation, a solution in b, a transpose or single precision, and the reserved ones. */
    static const int zeros[] = {2, 3, 4, 5, 8, 11, 27, 30, 31, 32, 35, 36, 39, 40, 41, 59, 60, 61, 63};
    for (size_t k = 0; k < sizeof zeros / sizeof *zeros; k++)
        if (iparm[zeros[k]]) return "an entry of iparm that must be 0 is not";
    return NULL;
}

static const char *check_matrix(matrix m)
{
    if (m.n < 1 || !m.a || !m.ia || !m.ja) return "the matrix is missing";
    if (m.ia[0] != 0) return "ia does not start at 0";
    for (int64_t i = 0; i < m.n; i++) {
        if (m.ia[i + 1] <= m.ia[i]) return "a row is empty";
        if (m.type == POSITIVE_DEFINITE && m.ja[m.ia[i]] != i)
            return "a row of the upper triangle does not start on the diagonal";
        for (int64_t k = m.ia[i]; k < m.ia[i + 1]; k++) {
            if (m.ja[k] < 0 || m.ja[k] >= m.n) return "a column is out of range";
            if (k > m.ia[i] && m.ja[k] <= m.ja[k - 1]) return "the columns of a row do not ascend";
            if (m.a[k] * 0 != 0) return "a value is not finite";
        }
    }
    return NULL;
}

static uint64_t hash_pattern(matrix m)
{
    uint64_t hash = 0;
    for (int64_t i = 0; i <= m.n; i++) hash = hash * 1000003U + (uint64_t)m.ia[i];
    for (int64_t k = 0; k < m.ia[m.n]; k++) hash = hash * 1000003U + (uint64_t)m.ja[k];
    return hash;
}

static int64_t analyse(void **pt, matrix m, int64_t *iparm)
{
    for (int slot = 0; slot < SLOTS; slot++)
        if (pt[slot]) return refuse("pt is not zero before the first call");
    handle *h = pt[0] = pt[SLOTS - 1] = calloc(1, sizeof *h);
    if (!h) return NO_MEMORY;
    open_handles++;
    *h = (handle){.type = m.type, .n = m.n, .pattern = hash_pattern(m)};
    iparm[14] = iparm[15] = 1 + m.ia[m.n] / 128;
    iparm[16] = 1 + m.n * m.n / 128;
    return 0;
}

static void swap(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

/* Without pivoting for the definite type, whose pivots must be positive. As in PARDISO, the general type perturbs tiny ones. */
static int64_t eliminate(handle *h, int64_t *perturbed)
{
    const int64_t n = h->n;
    double *lu = h->lu;
    for (int64_t k = 0; k < n; k++) {
        int64_t best = k;
        for (int64_t i = k + 1; h->type == GENERAL && i < n; i++)
            if (magnitude(lu[i * n + k]) > magnitude(lu[best * n + k])) best = i;
        h->pivots[k] = best;
        for (int64_t j = 0; best != k && j < n; j++) swap(&lu[k * n + j], &lu[best * n + j]);
        if (h->type == POSITIVE_DEFINITE && lu[k * n + k] <= 0) return ZERO_PIVOT;
        if (h->type == GENERAL && magnitude(lu[k * n + k]) < 1e-13) {
            lu[k * n + k] = 1e-13;
            ++*perturbed;
        }
        for (int64_t i = k + 1; i < n; i++) {
            const double factor = lu[i * n + k] /= lu[k * n + k];
            for (int64_t j = k + 1; factor != 0 && j < n; j++) lu[i * n + j] -= factor * lu[k * n + j];
        }
    }
    h->factored = 1;
    return 0;
}

static int64_t factorise(handle *h, matrix m, int64_t *iparm)
{
    free(h->lu);
    free(h->pivots);
    h->factored = iparm[13] = 0;
    h->lu = calloc((size_t)(m.n * m.n), sizeof *h->lu);
    h->pivots = calloc((size_t)m.n, sizeof *h->pivots);
    if (!h->lu || !h->pivots) return NO_MEMORY;
    for (int64_t i = 0; i < m.n; i++)
        for (int64_t k = m.ia[i]; k < m.ia[i + 1]; k++) {
            h->lu[i * m.n + m.ja[k]] = m.a[k];
            if (m.type == POSITIVE_DEFINITE) h->lu[m.ja[k] * m.n + i] = m.a[k];
        }
    return eliminate(h, &iparm[13]);
}

static int64_t substitute(const handle *h, const double *b, double *x)
{
    if (!h->factored) return refuse("phase 33 comes before a factorisation");
    if (!b || !x || b == x) return refuse("b and x are not two arrays");
    const int64_t n = h->n;
    memcpy(x, b, (size_t)n * sizeof *x);
    for (int64_t k = 0; k < n; k++) swap(&x[k], &x[h->pivots[k]]);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++) x[i] -= h->lu[i * n + j] * x[j];
    for (int64_t i = n - 1; i >= 0; i--) {
        for (int64_t j = i + 1; j < n; j++) x[i] -= h->lu[i * n + j] * x[j];
        x[i] /= h->lu[i * n + i];
    }
    return 0;
}

static int64_t release(void **pt)
{
    handle *h = pt[0];
    if (!h) return 0;
    free(h->lu);
    free(h->pivots);
    free(h);
    pt[0] = pt[SLOTS - 1] = NULL;
    open_handles--;
    return 0;
}

static int64_t run(void **pt, int64_t phase, matrix m, int64_t *iparm, const double *b, double *x)
{
    if (pt[0] != pt[SLOTS - 1]) return refuse("the caller changed pt");
    if (phase == -1) return release(pt);
    if (m.type != POSITIVE_DEFINITE && m.type != GENERAL) return refuse("mtype is neither 2 nor 11");
    const char *reason = check_iparm(iparm, m.type);
    if (!reason) reason = check_matrix(m);
    if (reason) return refuse(reason);
    if (phase == 11) return analyse(pt, m, iparm);

    handle *h = pt[0];
    if (!h) return refuse("phase 11 did not come first");
    if (h->type != m.type || h->n != m.n || h->pattern != hash_pattern(m)) return refuse("the pattern changed after phase 11");
    if (phase == 22) return factorise(h, m, iparm);
    return phase == 33 ? substitute(h, b, x) : refuse("the phase is not 11, 22, 33 or -1");
}

void pardiso_64(void **pt, const int64_t *maxfct, const int64_t *mnum, const int64_t *mtype, const int64_t *phase,
                const int64_t *n, const double *a, const int64_t *ia, const int64_t *ja, int64_t *perm, const int64_t *nrhs,
                int64_t *iparm, const int64_t *msglvl, double *b, double *x, int64_t *error)
{
    (void)perm;
    const size_t length = strlen(calls);
    (void)snprintf(calls + length, sizeof calls - length, "%s%d/%d", length ? " " : "", (int)*phase, local_threads);
    if (*maxfct != 1 || *mnum != 1 || *nrhs != 1) *error = refuse("maxfct, mnum and nrhs are not all 1");
    else if (*msglvl != 0) *error = refuse("msglvl asks for printing");
    else *error = run(pt, *phase, (matrix){*mtype, *n, a, ia, ja}, iparm, b, x);
    if (*error == 0 && *phase == failing_phase) *error = failure;
}

int MKL_Set_Num_Threads_Local(int threads)
{
    const int previous = local_threads;
    local_threads = threads;
    return previous;
}

const char *pardiso_double_breach(void)
{
    return breach;
}

const char *pardiso_double_calls(void)
{
    return calls;
}

int pardiso_double_open_handles(void)
{
    return open_handles;
}

void pardiso_double_reset(int phase, int error)
{
    breach = "";
    calls[0] = '\0';
    failing_phase = phase;
    failure = error;
}
