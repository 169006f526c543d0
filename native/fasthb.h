/*
 * FastHBSpline: -div(A grad u) + b.grad u + c u = f in 2D and 3D, on adaptive hierarchical B-splines.
 * This header is C99 and C++. The library needs no .NET installation.
 *
 * Errors   Every function but fasthb_last_error returns a status. After a failure a new handle is NULL, the objects that
 *          were passed in stay usable, and fasthb_last_error names the cause. The library never prints or exits.
 * Handles  A handle is a ticket, not an address, and no ticket is issued twice. One that is released, made up or of another
 *          type gives FASTHB_MISUSE. Release each with fasthb_release, in any order: objects keep what they need of others.
 * Arrays   Each array comes with its length, which is checked. Points are interleaved: x, y and in 3D z, point by point.
 *          Rows, DOFs, cells and levels count from 0; patches, sides and steps from 1, as in a problem file.
 * Views    A view points into an object, without a copy. It is read-only, and valid until that handle is released.
 * Threads  Any thread may make any call, also from inside a callback. Results do not depend on the number of threads.
 * Text     All text is UTF-8. The library keeps no pointer to the caller's text or arrays.
 */
#ifndef FASTHB_H
#define FASTHB_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fasthb_status {
    FASTHB_OK = 0,
    FASTHB_MISUSE = 1,          /* a wrong handle, pointer or length, or objects that do not belong together */
    FASTHB_INVALID_INPUT = 2,   /* a fault in a problem, a setting, a file or a point */
    FASTHB_RESOURCE_LIMIT = 3,  /* the work would not fit in memory, or would pass a documented limit */
    FASTHB_SOLVER_FAILED = 4,   /* the linear system was not solved */
    FASTHB_CANCELLED = 5,
    FASTHB_CALLBACK_FAILED = 6, /* a fasthb_batch_function returned something other than 0 */
    FASTHB_UNAVAILABLE = 7,     /* the CPU is too old, or the installation is incomplete */
    FASTHB_INTERNAL_ERROR = 8   /* a fault of the library; please report it */
} fasthb_status;

typedef struct fasthb_context fasthb_context;   /* threads, reused memory and cancellation */
typedef struct fasthb_problem fasthb_problem;   /* all that a problem file holds: domain, equation and method */
typedef struct fasthb_space fasthb_space;       /* a mesh with its basis */
typedef struct fasthb_system fasthb_system;     /* a problem's matrix and load in a space */
typedef struct fasthb_solution fasthb_solution; /* a function of a space */
typedef struct fasthb_estimate fasthb_estimate; /* the error indicators of a solution */
typedef struct fasthb_matrix fasthb_matrix;     /* a mass matrix, or the basis at some points */
typedef struct fasthb_run fasthb_run;           /* the outcome of the adaptive loop */

/* ---- The library ---- */

/* Why this thread's last failed call failed, or "". Valid until the thread's next failure. */
const char *fasthb_last_error(void);

/* The version, and the kernel that was chosen for this CPU, such as "avx512". Both texts last as long as the process. */
fasthb_status fasthb_about(const char **version, const char **kernel);

/* Releases a handle of any type; NULL is allowed. A call that is still using the object ends undisturbed. */
fasthb_status fasthb_release(const void *handle);

/* ---- Contexts. NULL is allowed for a context: all cores, no reuse of memory, no cancellation. ---- */

/* threads: 1 keeps all work on the calling thread; 0 is all cores. memory_limit: bytes for one step; 0 is all there is. */
fasthb_status fasthb_context_create(int32_t threads, int64_t memory_limit, fasthb_context **context);

/* Stops the context's calls, those under way and those to come. Call it from any thread, but not from a signal handler. */
fasthb_status fasthb_context_cancel(fasthb_context *context);

/* Lets a cancelled context work again. */
fasthb_status fasthb_context_reset(fasthb_context *context);

/* ---- Problems. `settings` is NULL, or overrides keys, one a line: "space.degree=3\nadapt.tolerance=1e-4". ---- */

fasthb_status fasthb_problem_parse(const char *toml, const char *settings, fasthb_problem **problem);
fasthb_status fasthb_problem_load(const char *path, const char *settings, fasthb_problem **problem);
fasthb_status fasthb_problem_example(const char *name, const char *settings, fasthb_problem **problem);

/*
 * Fills values[0 .. count) and returns 0. In 2D, z holds zeros. Several threads call it at once, unless the context has one.
 * It must not throw or longjmp. It and its data must outlive the problem, and all that was made from the problem.
 */
typedef int32_t (*fasthb_batch_function)(void *data, int64_t count, const double *x, const double *y, const double *z,
                                         double *values);

/* A function of position. Give either an expression, such as "2" or "sin(pi*x)", or a callback. */
typedef struct fasthb_field {
    const char *expression;
    fasthb_batch_function function;
    void *data;
} fasthb_field;

typedef enum fasthb_coefficient {
    FASTHB_DIFFUSION = 0, /* one field, or the tensor's upper triangle by rows: 3 in 2D, 6 in 3D */
    FASTHB_ADVECTION = 1, /* one field a dimension */
    FASTHB_REACTION = 2,
    FASTHB_SOURCE = 3,
    FASTHB_EXACT = 4
} fasthb_coefficient;

/* Replaces a coefficient. The problem's spaces stay valid, and its systems and runs keep the old coefficient. */
fasthb_status fasthb_problem_set(fasthb_problem *problem, fasthb_coefficient coefficient, const fasthb_field *fields,
                                 int64_t count);

typedef enum fasthb_condition {
    FASTHB_DIRICHLET = 0, /* u = value */
    FASTHB_NEUMANN = 1,   /* A grad u . n = value */
    FASTHB_ROBIN = 2      /* A grad u . n + alpha u = value */
} fasthb_condition;

/*
 * Sets the condition on one side or more, in place of any that they had. A NULL value follows from the exact solution; alpha
 * is NULL but for Robin. As in a problem file, once any side is named, the sides that are not named have zero flux.
 */
fasthb_status fasthb_problem_set_boundary(fasthb_problem *problem, fasthb_condition condition, const fasthb_field *value,
                                          const fasthb_field *alpha, const int32_t *sides, int64_t count);

/* ---- The whole adaptive loop ---- */

typedef enum fasthb_phase {
    FASTHB_PHASE_REFINE = 0,
    FASTHB_PHASE_ASSEMBLE = 1,
    FASTHB_PHASE_SOLVE = 2,
    FASTHB_PHASE_ESTIMATE = 3,
    FASTHB_PHASE_MARK = 4
} fasthb_phase;

/* A row of the history. Without an exact solution, the two errors are NaN. */
typedef struct fasthb_step {
    int64_t step, levels, cells, dofs, nonzeros, marked, iterations;
    double h1_error, l2_error, estimator;
    double seconds[5]; /* by fasthb_phase */
} fasthb_step;

/* Either function may be NULL. They run on the calling thread, and cancel the run by returning something other than 0. */
typedef struct fasthb_observer {
    int32_t (*on_phase)(void *data, int64_t step, fasthb_phase phase, int64_t dofs); /* as a phase begins */
    int32_t (*on_step)(void *data, const fasthb_step *step);                         /* after each whole step */
    void *data;
} fasthb_observer;

typedef enum fasthb_stop_reason {
    FASTHB_STOP_TOLERANCE = 0,
    FASTHB_STOP_MAX_DOFS = 1,
    FASTHB_STOP_MAX_STEPS = 2,
    FASTHB_STOP_EXACT = 3, /* the space contains the solution */
    FASTHB_STOP_RESOURCE_LIMIT = 4,
    FASTHB_STOP_SOLVER_FAILED = 5,
    FASTHB_STOP_CANCELLED = 6
} fasthb_stop_reason;

typedef struct fasthb_run_view {
    const fasthb_step *steps;
    int64_t step_count;
    const char *message;  /* why the run stopped, as a sentence */
    const char *warnings; /* reasons to doubt the result, one a line, or "" */
    fasthb_stop_reason stop_reason;
} fasthb_run_view;

/*
 * Solves, estimates and refines by the problem's [adapt] table, from `first`, or if that is NULL from the problem's own space.
 * A limit, a solver's failure or a cancellation in the first step fails the call. In a later step it ends the run: the status
 * is FASTHB_OK, the run holds the last whole step, and its stop_reason tells. The observer may be NULL.
 */
fasthb_status fasthb_adapt(fasthb_context *context, const fasthb_problem *problem, const fasthb_space *first,
                           const fasthb_observer *observer, fasthb_run **run);

/* The same, going on from a saved run of this problem, which may now have other [adapt] and [solver] keys. */
fasthb_status fasthb_resume(fasthb_context *context, const fasthb_problem *problem, const char *path,
                            const fasthb_observer *observer, fasthb_run **run);

fasthb_status fasthb_run_get_view(const fasthb_run *run, fasthb_run_view *view);
fasthb_status fasthb_run_get_solution(const fasthb_run *run, fasthb_solution **solution);
fasthb_status fasthb_run_get_estimate(const fasthb_run *run, fasthb_estimate **estimate);

/* Writes the run's last step atomically, for fasthb_resume. */
fasthb_status fasthb_run_save(const fasthb_run *run, const char *path);

/* ---- Spaces. A space never changes: refinement gives a new one. ---- */

typedef struct fasthb_space_info {
    int64_t dimension, levels, cells, dofs;
} fasthb_space_info;

/* An active cell, with the range of its patch's parameters that it covers. In 2D, the third range is [0, 0]. */
typedef struct fasthb_cell {
    int32_t patch, level;
    double min[3], max[3];
} fasthb_cell;

/* The space of the problem's [space] and [[refine]] tables. It and its refinements serve this problem only. */
fasthb_status fasthb_space_create(const fasthb_problem *problem, fasthb_space **space);
fasthb_status fasthb_space_get_info(const fasthb_space *space, fasthb_space_info *info);
fasthb_status fasthb_space_get_cells(const fasthb_space *space, fasthb_cell *cells, int64_t count);

/* Marks by the problem's marking, theta and admissibility, and refines the estimate's space. */
fasthb_status fasthb_refine(const fasthb_problem *problem, const fasthb_estimate *estimate, fasthb_space **finer);

/* Splits the cells with these numbers. admissibility: 0, or the class to keep, from 2. */
fasthb_status fasthb_refine_cells(const fasthb_space *space, const int32_t *cells, int64_t count, int32_t admissibility,
                                  fasthb_space **finer);

/* ---- Assembly and solving ---- */

/* Compressed sparse rows: row i has the entries from row_starts[i] up to row_starts[i + 1], with ascending columns. */
typedef struct fasthb_csr {
    int64_t rows, columns, nonzeros;
    const int32_t *row_starts, *column_indices;
    const double *values;
} fasthb_csr;

/* A row for each DOF that no Dirichlet side fixes. In a pure Neumann problem one DOF is held, so the matrix is regular. */
typedef struct fasthb_system_view {
    fasthb_csr matrix;       /* both triangles, also if it is symmetric */
    const double *load;      /* one number a row, with the Dirichlet data already taken off */
    const int32_t *row_dofs; /* the DOF of each row */
    int32_t is_symmetric;
} fasthb_system_view;

fasthb_status fasthb_assemble(fasthb_context *context, const fasthb_problem *problem, const fasthb_space *space,
                              fasthb_system **system);
fasthb_status fasthb_system_get_view(const fasthb_system *system, fasthb_system_view *view);

/*
 * Assembles the problem, as it now is, in the system's space and memory, keeping the pattern and the solver's ordering.
 * Earlier views of the system end. If it fails, the system may be left good for nothing but fasthb_release.
 * It needs the system to itself: an overlapping call on that system gives FASTHB_MISUSE.
 */
fasthb_status fasthb_reassemble(fasthb_context *context, const fasthb_problem *problem, fasthb_system *system);

typedef struct fasthb_solve_report {
    const char *solver;   /* the back end that gave the answer */
    const char *warnings; /* one a line, or "". Both texts are valid until the system's next solve or its release. */
    int64_t iterations;
    double residual; /* relative, and computed from the answer */
} fasthb_solve_report;

/*
 * Solves by the problem's [solver] table, for `load`, or with NULL and 0 rows for the system's own. The system keeps the
 * solver's set-up, so further loads are cheap. `start` and `report` may be NULL. It needs the system to itself.
 */
fasthb_status fasthb_solve(fasthb_context *context, fasthb_system *system, const double *load, int64_t rows,
                           const fasthb_solution *start, fasthb_solution **solution, fasthb_solve_report *report);

/* For a host with its own solver: between one number a row, and a function with the system's Dirichlet data. */
fasthb_status fasthb_solution_from_unknowns(const fasthb_system *system, const double *unknowns, int64_t rows,
                                            fasthb_solution **solution);
fasthb_status fasthb_solution_to_unknowns(const fasthb_system *system, const fasthb_solution *solution, double *unknowns,
                                          int64_t rows);

/* ---- Estimates ---- */

typedef struct fasthb_estimate_view {
    double estimator, h1_error, l2_error; /* without an exact solution, the two errors are NaN */
    const double *indicators;             /* by DOF, or by cell if adapt.estimator is "cells" */
    const double *cell_indicators;        /* always by cell */
    int64_t indicator_count, cell_count;
} fasthb_estimate_view;

fasthb_status fasthb_estimate_error(fasthb_context *context, const fasthb_system *system, const fasthb_solution *solution,
                                    fasthb_estimate **estimate);
fasthb_status fasthb_estimate_get_view(const fasthb_estimate *estimate, fasthb_estimate_view *view);

/* ---- Solutions. They have a coefficient for every DOF, those on Dirichlet sides included. ---- */

fasthb_status fasthb_solution_create(const fasthb_space *space, const double *coefficients, int64_t dofs,
                                     fasthb_solution **solution);
fasthb_status fasthb_solution_get_coefficients(const fasthb_solution *solution, double *coefficients, int64_t dofs);
fasthb_status fasthb_solution_get_space(const fasthb_solution *solution, fasthb_space **space);

/* The same function, exactly, in a refinement of its space. */
fasthb_status fasthb_transfer(fasthb_context *context, const fasthb_solution *solution, const fasthb_space *finer,
                              fasthb_solution **transferred);

/* At `count` physical points of `dimension` numbers each. `gradients` is NULL, or as long as `points`. */
fasthb_status fasthb_evaluate(fasthb_context *context, const fasthb_solution *solution, const double *points, int64_t count,
                              int32_t dimension, double *values, double *gradients);

/* The integral over the domain of an expression in x, y, z, u, ux, uy and uz. */
fasthb_status fasthb_integrate(fasthb_context *context, const fasthb_solution *solution, const char *integrand,
                               double *integral);

/* Writes a .vtu file for ParaView. The estimate may be NULL. */
fasthb_status fasthb_write_vtk(fasthb_context *context, const fasthb_solution *solution, const fasthb_estimate *estimate,
                               const char *path);

/* ---- For a host with its own physics ---- */

typedef struct fasthb_matrix_view {
    fasthb_csr matrix;
    const double *gradients; /* of the basis: `dimension` numbers for each entry. NULL for a mass matrix. */
} fasthb_matrix_view;

/* The integrals of the products of two basis functions: a row and a column for every DOF. */
fasthb_status fasthb_assemble_mass(fasthb_context *context, const fasthb_space *space, fasthb_matrix **matrix);

/* The basis at physical points: a row for each point, and a column for each DOF. */
fasthb_status fasthb_evaluate_basis(fasthb_context *context, const fasthb_space *space, const double *points, int64_t count,
                                    int32_t dimension, fasthb_matrix **matrix);
fasthb_status fasthb_matrix_get_view(const fasthb_matrix *matrix, fasthb_matrix_view *view);

#ifdef __cplusplus
}
#endif
#endif
