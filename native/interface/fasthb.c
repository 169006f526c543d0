/* The library that hosts link. Each function passes its call to the kernel's export of the same name. */
#include "fasthb.h"

#include "fasthb_kernel.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

/* Whether this thread's last failure was ours rather than the kernel's. */
static _Thread_local bool unavailable;

/* Copies an export's address to *function, as ISO C has no cast from a data pointer to a function pointer. */
static bool find(const char *name, void *_Atomic *cache, void *function)
{
    void *address = atomic_load(cache);
    if (!address) atomic_store(cache, address = fasthb_kernel_find(name));
    memcpy(function, (const void *)&address, sizeof address);
    return address != NULL;
}

static fasthb_status note(fasthb_status status)
{
    if (status != FASTHB_OK) unavailable = status == FASTHB_UNAVAILABLE;
    return status;
}

const char *fasthb_last_error(void)
{
    static void *_Atomic cache;
    const char *(*function)(void) = NULL;
    return !unavailable && find(__func__, &cache, (void *)&function) ? function() : fasthb_kernel_failure();
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the two lists bring their own brackets. */
#define DEFINE(name, first, parameters, arguments) \
    fasthb_status name parameters \
    { \
        static void *_Atomic cache; \
        fasthb_status (*function) parameters = NULL; \
        first; \
        return note(find(#name, &cache, (void *)&function) ? function arguments : FASTHB_UNAVAILABLE); \
    }
#define FORWARD(name, parameters, arguments) DEFINE(name, , parameters, arguments)
#define MAKE(name, handle, parameters, arguments) DEFINE(name, if (handle) *handle = NULL, parameters, arguments)
/* NOLINTEND(bugprone-macro-parentheses) */

FORWARD(fasthb_about, (const char **version, const char **kernel), (version, kernel))
FORWARD(fasthb_release, (const void *handle), (handle))
MAKE(fasthb_context_create, context, (int32_t threads, int64_t memory_limit, fasthb_context **context),
    (threads, memory_limit, context))
FORWARD(fasthb_context_cancel, (fasthb_context *context), (context))
FORWARD(fasthb_context_reset, (fasthb_context *context), (context))
MAKE(fasthb_problem_parse, problem, (const char *toml, const char *settings, fasthb_problem **problem),
    (toml, settings, problem))
MAKE(fasthb_problem_load, problem, (const char *path, const char *settings, fasthb_problem **problem),
    (path, settings, problem))
MAKE(fasthb_problem_example, problem, (const char *name, const char *settings, fasthb_problem **problem),
    (name, settings, problem))
FORWARD(fasthb_problem_set,
    (fasthb_problem *problem, fasthb_coefficient coefficient, const fasthb_field *fields, int64_t count),
    (problem, coefficient, fields, count))
FORWARD(fasthb_problem_set_boundary,
    (fasthb_problem *problem, fasthb_condition condition, const fasthb_field *value, const fasthb_field *alpha,
     const int32_t *sides, int64_t count),
    (problem, condition, value, alpha, sides, count))
MAKE(fasthb_adapt, run,
    (fasthb_context *context, const fasthb_problem *problem, const fasthb_space *first, const fasthb_observer *observer,
     fasthb_run **run),
    (context, problem, first, observer, run))
MAKE(fasthb_resume, run,
    (fasthb_context *context, const fasthb_problem *problem, const char *path, const fasthb_observer *observer,
     fasthb_run **run),
    (context, problem, path, observer, run))
FORWARD(fasthb_run_get_view, (const fasthb_run *run, fasthb_run_view *view), (run, view))
MAKE(fasthb_run_get_solution, solution, (const fasthb_run *run, fasthb_solution **solution), (run, solution))
MAKE(fasthb_run_get_estimate, estimate, (const fasthb_run *run, fasthb_estimate **estimate), (run, estimate))
FORWARD(fasthb_run_save, (const fasthb_run *run, const char *path), (run, path))
MAKE(fasthb_space_create, space, (const fasthb_problem *problem, fasthb_space **space), (problem, space))
FORWARD(fasthb_space_get_info, (const fasthb_space *space, fasthb_space_info *info), (space, info))
FORWARD(fasthb_space_get_cells, (const fasthb_space *space, fasthb_cell *cells, int64_t count), (space, cells, count))
MAKE(fasthb_refine, finer, (const fasthb_problem *problem, const fasthb_estimate *estimate, fasthb_space **finer),
    (problem, estimate, finer))
MAKE(fasthb_refine_cells, finer,
    (const fasthb_space *space, const int32_t *cells, int64_t count, int32_t admissibility, fasthb_space **finer),
    (space, cells, count, admissibility, finer))
MAKE(fasthb_assemble, system,
    (fasthb_context *context, const fasthb_problem *problem, const fasthb_space *space, fasthb_system **system),
    (context, problem, space, system))
FORWARD(fasthb_system_get_view, (const fasthb_system *system, fasthb_system_view *view), (system, view))
FORWARD(fasthb_reassemble, (fasthb_context *context, const fasthb_problem *problem, fasthb_system *system),
    (context, problem, system))
MAKE(fasthb_solve, solution,
    (fasthb_context *context, fasthb_system *system, const double *load, int64_t rows, const fasthb_solution *start,
     fasthb_solution **solution, fasthb_solve_report *report),
    (context, system, load, rows, start, solution, report))
MAKE(fasthb_solution_from_unknowns, solution,
    (const fasthb_system *system, const double *unknowns, int64_t rows, fasthb_solution **solution),
    (system, unknowns, rows, solution))
FORWARD(fasthb_solution_to_unknowns,
    (const fasthb_system *system, const fasthb_solution *solution, double *unknowns, int64_t rows),
    (system, solution, unknowns, rows))
MAKE(fasthb_estimate_error, estimate,
    (fasthb_context *context, const fasthb_system *system, const fasthb_solution *solution, fasthb_estimate **estimate),
    (context, system, solution, estimate))
FORWARD(fasthb_estimate_get_view, (const fasthb_estimate *estimate, fasthb_estimate_view *view), (estimate, view))
MAKE(fasthb_solution_create, solution,
    (const fasthb_space *space, const double *coefficients, int64_t dofs, fasthb_solution **solution),
    (space, coefficients, dofs, solution))
FORWARD(fasthb_solution_get_coefficients, (const fasthb_solution *solution, double *coefficients, int64_t dofs),
    (solution, coefficients, dofs))
MAKE(fasthb_solution_get_space, space, (const fasthb_solution *solution, fasthb_space **space), (solution, space))
MAKE(fasthb_transfer, transferred,
    (fasthb_context *context, const fasthb_solution *solution, const fasthb_space *finer, fasthb_solution **transferred),
    (context, solution, finer, transferred))
FORWARD(fasthb_evaluate,
    (fasthb_context *context, const fasthb_solution *solution, const double *points, int64_t count, int32_t dimension,
     double *values, double *gradients),
    (context, solution, points, count, dimension, values, gradients))
FORWARD(fasthb_integrate, (fasthb_context *context, const fasthb_solution *solution, const char *integrand, double *integral),
    (context, solution, integrand, integral))
FORWARD(fasthb_write_vtk,
    (fasthb_context *context, const fasthb_solution *solution, const fasthb_estimate *estimate, const char *path),
    (context, solution, estimate, path))
MAKE(fasthb_assemble_mass, matrix, (fasthb_context *context, const fasthb_space *space, fasthb_matrix **matrix),
    (context, space, matrix))
MAKE(fasthb_evaluate_basis, matrix,
    (fasthb_context *context, const fasthb_space *space, const double *points, int64_t count, int32_t dimension,
     fasthb_matrix **matrix),
    (context, space, points, count, dimension, matrix))
FORWARD(fasthb_matrix_get_view, (const fasthb_matrix *matrix, fasthb_matrix_view *view), (matrix, view))
