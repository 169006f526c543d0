#include "fasthb_petsc.h"

#include "fasthb_shared.h"

#include <petscksp.h>
#include <stdlib.h>
#include <string.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "FastHBSpline needs a PETSc with real scalars in double precision."
#endif

struct fasthb_petsc {
    fasthb_block block;
    MPI_Comm comm;
    PetscOptions options;
    PetscBool uses_callbacks, restricted;
    KSP ksp;
    Mat matrix;
    Vec load, unknowns;  /* distributed: the owned rows */
    Vec input, output;   /* local: the rows of the block */
    VecScatter to_block; /* from the first kind to the second */
    void *default_test;
};

static PetscErrorCode record_error(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                   PetscErrorType type, const char *message, void *context)
{
    (void)comm, (void)line, (void)function, (void)file, (void)context;
    if (type != PETSC_ERROR_INITIAL) return code;
    if (!message || !message[0] || message[0] == ' ') (void)PetscErrorMessage(code, &message, NULL);
    fasthb_shim_fail(message ? message : "PETSc failed");
    return code;
}

/* Between enter and leave PETSc prints no errors, and reads this solver's options in place of a host's. */
static void enter(const fasthb_petsc *solver)
{
    (void)PetscPushErrorHandler(record_error, NULL);
    (void)PetscOptionsPush(solver->options);
}

static int leave(PetscErrorCode code)
{
    (void)PetscOptionsPop();
    (void)PetscPopErrorHandler();
    if (code == PETSC_ERR_MEM) return FASTHB_PETSC_NO_MEMORY;
    return code == PETSC_ERR_ARG_UNKNOWN_TYPE ? FASTHB_PETSC_BAD_OPTION : code != 0;
}

/* The place of a row of the block among this rank's own, or -1. */
static PetscInt owned_index(const fasthb_block *block, int32_t row)
{
    const int32_t index = block->global[row] - block->first;
    return index >= 0 && index < block->owned ? index : -1;
}

static PetscErrorCode take_owned(const fasthb_block *block, const double *local, Vec distributed)
{
    double *values = NULL;
    PetscCall(VecGetArrayWrite(distributed, &values));
    for (int32_t row = 0; row < block->rows; row++) {
        const PetscInt index = owned_index(block, row);
        if (index >= 0) values[index] = local[row];
    }
    return VecRestoreArrayWrite(distributed, &values);
}

static PetscErrorCode fetch_block(fasthb_petsc *solver, Vec distributed)
{
    PetscCall(VecScatterBegin(solver->to_block, distributed, solver->input, INSERT_VALUES, SCATTER_FORWARD));
    return VecScatterEnd(solver->to_block, distributed, solver->input, INSERT_VALUES, SCATTER_FORWARD);
}

/* Sets `output` to the callback's result for the block's part of x. */
static PetscErrorCode apply_on_block(fasthb_petsc *solver, void (*callback)(void *, const double *, double *), Vec x)
{
    const double *input = NULL;
    double *output = NULL;
    PetscCall(fetch_block(solver, x));
    PetscCall(VecGetArrayRead(solver->input, &input));
    PetscCall(VecGetArrayWrite(solver->output, &output));
    callback(solver->block.context, input, output);
    PetscCall(VecRestoreArrayWrite(solver->output, &output));
    return VecRestoreArrayRead(solver->input, &input);
}

static PetscErrorCode take_output(fasthb_petsc *solver, Vec distributed)
{
    const double *output = NULL;
    PetscCall(VecGetArrayRead(solver->output, &output));
    PetscCall(take_owned(&solver->block, output, distributed));
    return VecRestoreArrayRead(solver->output, &output);
}

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y)
{
    fasthb_petsc *solver = NULL;
    PetscCall(MatShellGetContext(matrix, &solver));
    PetscCall(apply_on_block(solver, solver->block.multiply, x));
    return take_output(solver, y);
}

/*
 * Schwarz's method on the overlapping blocks. The restricted form keeps each row's result from its owner alone. The additive
 * form sums the results of all blocks; it takes about 1.7 times the iterations, but it is symmetric, as CG requires.
 */
static PetscErrorCode precondition(PC pc, Vec r, Vec z)
{
    fasthb_petsc *solver = NULL;
    PetscCall(PCShellGetContext(pc, &solver));
    PetscCall(apply_on_block(solver, solver->block.precondition, r));
    if (solver->restricted) return take_output(solver, z);
    PetscCall(VecSet(z, 0));
    PetscCall(VecScatterBegin(solver->to_block, solver->output, z, ADD_VALUES, SCATTER_REVERSE));
    return VecScatterEnd(solver->to_block, solver->output, z, ADD_VALUES, SCATTER_REVERSE);
}

/* PETSc's own test, and then a vote, so that all ranks leave the iteration together if one is interrupted. */
static PetscErrorCode test_convergence(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason, void *context)
{
    fasthb_petsc *solver = context;
    PetscCall(KSPConvergedDefault(ksp, iteration, norm, reason, solver->default_test));
    int interrupted = solver->block.interrupted(solver->block.context);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &interrupted, 1, MPI_INT, MPI_MAX, solver->comm));
    if (interrupted) *reason = KSP_DIVERGED_ITS;
    return 0;
}

static PetscErrorCode create_vectors(fasthb_petsc *solver)
{
    const fasthb_block *block = &solver->block;
    PetscCall(VecCreateMPI(solver->comm, block->owned, PETSC_DETERMINE, &solver->load));
    PetscCall(VecDuplicate(solver->load, &solver->unknowns));
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, block->rows, &solver->input));
    PetscCall(VecDuplicate(solver->input, &solver->output));

    PetscInt *global = NULL;
    IS rows = NULL;
    PetscCall(PetscMalloc1(block->rows, &global));
    for (int32_t row = 0; row < block->rows; row++) global[row] = block->global[row];
    PetscCall(ISCreateGeneral(PETSC_COMM_SELF, block->rows, global, PETSC_OWN_POINTER, &rows));
    const PetscErrorCode code = VecScatterCreate(solver->load, rows, solver->input, NULL, &solver->to_block);
    PetscCall(ISDestroy(&rows));
    return code;
}

/* `inside` and `outside` have room for a count for each owned row, and `columns` for the longest row. */
static PetscErrorCode copy_rows(const fasthb_block *block, Mat matrix, PetscInt *inside, PetscInt *outside, PetscInt *columns)
{
    for (int32_t row = 0; row < block->rows; row++) {
        const PetscInt index = owned_index(block, row);
        if (index < 0) continue;
        inside[index] = 0;
        for (int32_t k = block->starts[row]; k < block->starts[row + 1]; k++)
            inside[index] += owned_index(block, block->columns[k]) >= 0;
        outside[index] = block->starts[row + 1] - block->starts[row] - inside[index];
    }
    PetscCall(MatXAIJSetPreallocation(matrix, 1, inside, outside, NULL, NULL));
    PetscCall(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));

    for (int32_t row = 0; row < block->rows; row++) {
        if (owned_index(block, row) < 0) continue;
        const PetscInt global = block->global[row], start = block->starts[row], count = block->starts[row + 1] - start;
        for (PetscInt k = 0; k < count; k++) columns[k] = block->global[block->columns[start + k]];
        PetscCall(MatSetValues(matrix, 1, &global, count, columns, block->values + start, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode set_up(fasthb_petsc *solver)
{
    const fasthb_block *block = &solver->block;
    PetscCall(create_vectors(solver));
    PetscCall(MatCreate(solver->comm, &solver->matrix));
    PetscCall(MatSetSizes(solver->matrix, block->owned, block->owned, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(solver->matrix, solver->uses_callbacks ? MATSHELL : MATAIJ));
    if (solver->uses_callbacks) {
        PetscCall(MatShellSetContext(solver->matrix, solver));
        PetscCall(MatShellSetOperation(solver->matrix, MATOP_MULT, (void (*)(void))multiply));
        PetscCall(MatSetUp(solver->matrix));
    } else {
        PetscInt *inside = NULL, *outside = NULL, *columns = NULL;
        PetscCall(PetscMalloc3(block->owned, &inside, block->owned, &outside, block->rows, &columns));
        const PetscErrorCode code = copy_rows(block, solver->matrix, inside, outside, columns);
        PetscCall(PetscFree3(inside, outside, columns));
        PetscCall(code);
    }
    if (block->symmetric) PetscCall(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
    PetscCall(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
    /* Once more, because a factorisation reads its options only when it has a matrix. */
    PetscCall(KSPSetFromOptions(solver->ksp));
    return KSPSetUp(solver->ksp);
}

static PetscErrorCode configure(fasthb_petsc *solver, const char *options, double tolerance, int max_iterations)
{
    const char *environment = getenv("PETSC_OPTIONS");
    if (environment) PetscCall(PetscOptionsInsertString(solver->options, environment));
    PetscCall(PetscOptionsInsertString(solver->options, options));

    int size = 0;
    PetscBool other_preconditioner = PETSC_FALSE;
    PetscCallMPI(MPI_Comm_size(solver->comm, &size));
    PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_type", &other_preconditioner));

    PC pc = NULL;
    PetscCall(KSPCreate(solver->comm, &solver->ksp));
    PetscCall(KSPGetPC(solver->ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, solver));
    PetscCall(PCShellSetApply(pc, precondition));
    PetscCall(PCShellSetName(pc, "FastHBSpline's multilevel preconditioner on each rank's block"));
    PetscCall(KSPSetType(solver->ksp, solver->block.symmetric && (size == 1 || other_preconditioner) ? KSPCG : KSPGMRES));
    PetscCall(KSPGMRESSetCGSRefinementType(solver->ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
    PetscCall(KSPGMRESSetRestart(solver->ksp, 100));
    /* The tolerance is relative to the load, so a first guess may be any number of times further off than that. */
    PetscCall(KSPSetTolerances(solver->ksp, tolerance, 0, PETSC_MAX_REAL, max_iterations));
    PetscCall(KSPConvergedDefaultCreate(&solver->default_test));
    PetscCall(KSPSetConvergenceTest(solver->ksp, test_convergence, solver, NULL));

    /* Unless the method is a direct one, start from the caller's guess and test the residual itself. */
    char method[64] = "";
    PetscBool direct = PETSC_FALSE;
    PetscCall(PetscOptionsGetString(NULL, NULL, "-ksp_type", method, sizeof method, NULL));
    PetscCall(PetscStrcmp(method, KSPPREONLY, &direct));
    if (!direct) {
        PetscCall(KSPSetInitialGuessNonzero(solver->ksp, PETSC_TRUE));
        PetscCall(KSPSetNormType(solver->ksp, KSP_NORM_UNPRECONDITIONED));
    }
    PetscCall(KSPSetFromOptions(solver->ksp));

    KSPType chosen = NULL;
    PetscCall(KSPGetType(solver->ksp, &chosen));
    solver->restricted = strstr(chosen, "gmres") || strstr(chosen, "bcgs") ? PETSC_TRUE : PETSC_FALSE;
    return PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &solver->uses_callbacks);
}

static PetscErrorCode find_outcome(KSP ksp, fasthb_petsc_outcome *outcome)
{
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PCFailedReason failure = PC_NOERROR;
    PC pc = NULL;
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    PetscCall(KSPGetPC(ksp, &pc));
    if (reason == KSP_DIVERGED_PC_FAILED) PetscCall(PCGetFailedReason(pc, &failure));

    if (reason > 0) *outcome = FASTHB_PETSC_CONVERGED;
    else if (reason == KSP_DIVERGED_INDEFINITE_MAT) *outcome = FASTHB_PETSC_INDEFINITE;
    else if (reason == KSP_DIVERGED_NANORINF) *outcome = FASTHB_PETSC_NOT_FINITE;
    else if (failure == PC_FACTOR_NUMERIC_ZEROPIVOT || failure == PC_FACTOR_STRUCT_ZEROPIVOT) *outcome = FASTHB_PETSC_ZERO_PIVOT;
    else if (failure == PC_FACTOR_OUTMEMORY) *outcome = FASTHB_PETSC_OUT_OF_MEMORY;
    else if (reason == KSP_DIVERGED_PC_FAILED || reason == KSP_DIVERGED_INDEFINITE_PC)
        *outcome = FASTHB_PETSC_PRECONDITIONER_FAILED;
    else *outcome = FASTHB_PETSC_STOPPED;
    return 0;
}

static PetscErrorCode solve(fasthb_petsc *solver, const double *load, double *unknowns, int *iterations)
{
    PetscInt count = 0;
    const double *answer = NULL;
    PetscCall(take_owned(&solver->block, load, solver->load));
    PetscCall(take_owned(&solver->block, unknowns, solver->unknowns));
    PetscCall(KSPSolve(solver->ksp, solver->load, solver->unknowns));
    PetscCall(KSPGetIterationNumber(solver->ksp, &count));
    *iterations = (int)count;

    PetscCall(fetch_block(solver, solver->unknowns));
    PetscCall(VecGetArrayRead(solver->input, &answer));
    for (int32_t row = 0; row < solver->block.rows; row++) unknowns[row] = answer[row];
    return VecRestoreArrayRead(solver->input, &answer);
}

static PetscErrorCode describe(fasthb_petsc *solver, char *text, size_t capacity)
{
    PC pc = NULL;
    KSPType method = NULL;
    PCType preconditioner = NULL;
    PetscCall(KSPGetType(solver->ksp, &method));
    PetscCall(KSPGetPC(solver->ksp, &pc));
    PetscCall(PCGetType(pc, &preconditioner));
    PetscCall(PetscSNPrintf(text, capacity, "%s %s", method, solver->uses_callbacks ? "multilevel" : preconditioner));

    PetscInt count = 0;
    char **names = NULL, **values = NULL;
    PetscCall(PetscOptionsLeftGet(solver->options, &count, &names, &values));
    for (PetscInt k = 0; k < count; k++) {
        PetscCall(PetscStrlcat(text, " -", capacity));
        PetscCall(PetscStrlcat(text, names[k], capacity));
    }
    return PetscOptionsLeftRestore(solver->options, &count, &names, &values);
}

void fasthb_petsc_version(int version[4])
{
    version[0] = PETSC_VERSION_MAJOR;
    version[1] = PETSC_VERSION_MINOR;
    version[2] = PETSC_VERSION_SUBMINOR;
    version[3] = 8 * (int)sizeof(PetscInt);
}

int fasthb_petsc_create(fasthb_ranks *ranks, const fasthb_block *block, const char *options, double tolerance, int max_iterations,
                        fasthb_petsc **solver, int *uses_callbacks)
{
    fasthb_petsc *created = *solver = calloc(1, sizeof *created);
    if (!created || PetscOptionsCreate(&created->options)) return FASTHB_PETSC_NO_MEMORY;
    created->block = *block;
    created->comm = ranks->data;
    enter(created);
    const int status = leave(configure(created, options, tolerance, max_iterations));
    *uses_callbacks = (int)created->uses_callbacks;
    return status == 1 ? FASTHB_PETSC_BAD_OPTION : status;
}

int fasthb_petsc_set_up(fasthb_petsc *solver)
{
    enter(solver);
    return leave(set_up(solver));
}

int fasthb_petsc_solve(fasthb_petsc *solver, const double *load, double *unknowns, int *iterations, fasthb_petsc_outcome *outcome)
{
    enter(solver);
    const PetscErrorCode code = solve(solver, load, unknowns, iterations);
    return leave(code ? code : find_outcome(solver->ksp, outcome));
}

int fasthb_petsc_describe(fasthb_petsc *solver, char *text, int capacity)
{
    enter(solver);
    return leave(describe(solver, text, (size_t)capacity));
}

void fasthb_petsc_destroy(fasthb_petsc *solver)
{
    if (!solver) return;
    if (solver->options) {
        enter(solver);
        (void)KSPDestroy(&solver->ksp);
        (void)MatDestroy(&solver->matrix);
        (void)VecScatterDestroy(&solver->to_block);
        Vec *vectors[] = {&solver->load, &solver->unknowns, &solver->input, &solver->output};
        for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) (void)VecDestroy(vectors[k]);
        if (solver->default_test) (void)KSPConvergedDefaultDestroy(solver->default_test);
        (void)leave(0);
        (void)PetscOptionsDestroy(&solver->options);
    }
    free(solver);
}
