/* Drives the PETSc shim from C, on any number of ranks, so that a sanitised build sees its paths. */
#include "check.h"
#include "fasthb_petsc.h"

#include <string.h>

enum { OWNED = 20, MOST = OWNED + 2 };

/* One rank's block of tridiag(-1, 3, -1), and the load for x = 1. */
typedef struct {
    fasthb_block block;
    int32_t global[MOST], starts[MOST + 1], columns[3 * MOST];
    double values[3 * MOST], load[MOST];
    int interrupt;
} chain;

static void multiply(void *context, const double *x, double *y)
{
    const chain *c = context;
    for (int32_t i = 0; i < c->block.rows; i++) {
        y[i] = 0;
        for (int32_t k = c->starts[i]; k < c->starts[i + 1]; k++) y[i] += c->values[k] * x[c->columns[k]];
    }
}

static void precondition(void *context, const double *r, double *z)
{
    for (int32_t i = 0; i < ((const chain *)context)->block.rows; i++) z[i] = r[i] / 3;
}

static int interrupted(void *context)
{
    return ((const chain *)context)->interrupt;
}

static void build(chain *c, int rank, int size)
{
    const int32_t rows = OWNED + (rank > 0) + (rank < size - 1);
    *c = (chain){.block = {rows, 1, rank * OWNED, OWNED, c->global, c->starts, c->columns, c->values, c, multiply, precondition,
                           interrupted}};
    for (int32_t i = 0, count = 0; i < rows; i++) {
        c->global[i] = rank * OWNED - (rank > 0) + i;
        c->load[i] = 1 + (c->global[i] == 0) + (c->global[i] == size * OWNED - 1);
        for (int32_t j = i > 0 ? i - 1 : 0; j <= i + 1 && j < rows; j++) {
            c->columns[count] = j;
            c->values[count++] = j == i ? 3 : -1;
        }
        c->starts[i + 1] = count;
    }
}

static void solve(fasthb_ranks *ranks, const chain *c, const char *options, const char *description,
    fasthb_petsc_outcome expected)
{
    fasthb_petsc *solver = NULL;
    fasthb_petsc_outcome outcome = FASTHB_PETSC_NOT_FINITE;
    double x[MOST] = {0};
    char text[64];
    int uses_callbacks = 0, iterations = 0;
    CHECK(fasthb_petsc_create(ranks, &c->block, options, 1e-12, 200, &solver, &uses_callbacks) == 0);
    CHECK(uses_callbacks == (strstr(description, "multilevel") != NULL));
    CHECK(fasthb_petsc_set_up(solver) == 0);
    CHECK(fasthb_petsc_solve(solver, c->load, x, &iterations, &outcome) == 0 && outcome == expected);
    for (int32_t i = 0; expected == FASTHB_PETSC_CONVERGED && i < c->block.rows; i++) CHECK(near(x[i], 1));
    CHECK(fasthb_petsc_describe(solver, text, sizeof text) == 0 && strcmp(text, description) == 0);
    fasthb_petsc_destroy(solver);
}

int main(int count, char **arguments)
{
    fasthb_ranks *ranks = NULL;
    int rank = 0, size = 0, first = 0, uses_callbacks = 0;
    CHECK(fasthb_ranks_open(FASTHB_RANKS_GIVEN, 0, 0, &ranks, &rank, &size) != 0);
    CHECK(fasthb_ranks_open(FASTHB_RANKS_WORLD, 0, count > 1 && !strcmp(arguments[1], "alone"), &ranks, &rank, &size) == 0);

    double number = rank + 1;
    CHECK(fasthb_ranks_reduce(ranks, FASTHB_SUM, &number, 1) == 0 && near(number, size * (size + 1) / 2.0));
    CHECK(fasthb_ranks_vote(ranks, 7 + size - rank, 0, &first) == 0 && first == 8);
    first = rank;
    CHECK(fasthb_ranks_broadcast(ranks, size - 1, &first, sizeof first) == 0 && first == size - 1);

    chain c;
    build(&c, rank, size);
    solve(ranks, &c, "", size == 1 ? "cg multilevel" : "gmres multilevel", FASTHB_PETSC_CONVERGED);
    solve(ranks, &c, "-ksp_type cg", "cg multilevel", FASTHB_PETSC_CONVERGED);
    solve(ranks, &c, "-ksp_type gmres -pc_type jacobi -no_such_option", "gmres jacobi -no_such_option", FASTHB_PETSC_CONVERGED);
    c.interrupt = rank == size - 1;
    solve(ranks, &c, "-ksp_type cg", "cg multilevel", FASTHB_PETSC_STOPPED);

    fasthb_petsc *solver = NULL;
    CHECK(fasthb_petsc_create(ranks, &c.block, "-pc_type nonsense", 1e-12, 200, &solver,
        &uses_callbacks) == FASTHB_PETSC_BAD_OPTION);
    CHECK(strstr(fasthb_shim_error(), "nonsense") != NULL);
    fasthb_petsc_destroy(solver);
    fasthb_ranks_close(ranks, 1);
    return 0;
}
