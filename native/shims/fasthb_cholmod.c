#include "fasthb_cholmod.h"

#include <cholmod.h>
#include <stdlib.h>
#include <string.h>

struct fasthb_cholmod {
    cholmod_common common;
    cholmod_sparse matrix;
    cholmod_factor *factor;
    cholmod_dense *answer, *work, *more_work; /* kept from one solve to the next */
};

void fasthb_cholmod_version(int version[3])
{
    cholmod_l_version(version);
}

fasthb_cholmod *fasthb_cholmod_create(int64_t rows, int64_t *starts, int64_t *columns, double *values)
{
    fasthb_cholmod *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    cholmod_l_start(&solver->common);
    solver->common.print = 0;
    /* The simplicial default, LDL', would accept negative pivots. */
    solver->common.supernodal = CHOLMOD_SUPERNODAL;
    solver->common.quick_return_if_not_posdef = 1;
    /* The upper triangle by rows is the lower triangle by columns. */
    solver->matrix = (cholmod_sparse){
        .nrow = (size_t)rows, .ncol = (size_t)rows, .nzmax = (size_t)starts[rows], .p = starts, .i = columns, .x = values,
        .stype = -1, .itype = CHOLMOD_LONG, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1};
    return solver;
}

int fasthb_cholmod_analyze(fasthb_cholmod *solver, int dissect, double *bytes, double *flops)
{
    cholmod_common *common = &solver->common;
    common->nmethods = dissect ? 2 : 1;
    common->method[0].ordering = CHOLMOD_AMD;
    common->method[1].ordering = CHOLMOD_METIS;
    cholmod_l_free_factor(&solver->factor, common);
    const cholmod_factor *factor = solver->factor = cholmod_l_analyze(&solver->matrix, common);
    if (!factor) return common->status < CHOLMOD_OK ? common->status : CHOLMOD_INVALID;

    /* The supernodes, their row indices, the largest update, and two permuted copies of the matrix. */
    *bytes = 8.0 * (double)(factor->xsize + factor->ssize + factor->maxcsize) + 32.0 * (double)solver->matrix.nzmax;
    *flops = common->fl;
    return CHOLMOD_OK;
}

int fasthb_cholmod_factorize(fasthb_cholmod *solver)
{
    if (!solver->factor) return CHOLMOD_INVALID;
    /* The return value is true for a matrix that is not positive definite, so it tells nothing. */
    cholmod_l_factorize(&solver->matrix, solver->factor, &solver->common);
    if (solver->common.status < CHOLMOD_OK) return solver->common.status;
    return solver->factor->minor < solver->factor->n ? CHOLMOD_NOT_POSDEF : CHOLMOD_OK;
}

int fasthb_cholmod_solve(fasthb_cholmod *solver, double *load, double *unknowns)
{
    size_t rows = solver->matrix.nrow;
    cholmod_dense right = {
        .nrow = rows, .ncol = 1, .nzmax = rows, .d = rows, .x = load, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
    if (!cholmod_l_solve2(CHOLMOD_A, solver->factor, &right, NULL, &solver->answer, NULL, &solver->work, &solver->more_work,
                          &solver->common))
        return solver->common.status < CHOLMOD_OK ? solver->common.status : CHOLMOD_INVALID;
    memcpy(unknowns, solver->answer->x, rows * sizeof *unknowns);
    return CHOLMOD_OK;
}

void fasthb_cholmod_destroy(fasthb_cholmod *solver)
{
    if (!solver) return;
    cholmod_l_free_dense(&solver->answer, &solver->common);
    cholmod_l_free_dense(&solver->work, &solver->common);
    cholmod_l_free_dense(&solver->more_work, &solver->common);
    cholmod_l_free_factor(&solver->factor, &solver->common);
    cholmod_l_finish(&solver->common);
    free(solver);
}
