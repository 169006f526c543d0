/* Wrong handles, lengths and input, failing callbacks, cancellation and threads: each gives its status, and nothing is lost. */
#include "interface_check.h"

#include <pthread.h>
#include <stdint.h>

static fasthb_problem *problem;
static fasthb_space *space;
static fasthb_system *equations;
static fasthb_solution *solution;

static void wrong_handles(void)
{
    fasthb_space_info info;
    fasthb_space *stale = NULL;
    fasthb_space *newer = NULL;
    OK(fasthb_space_create(problem, &stale));
    RELEASE(stale);
    OK(fasthb_space_create(problem, &newer));
    FAILS(fasthb_space_get_info(stale, &info), FASTHB_MISUSE, "'space' was released");
    FAILS(fasthb_release(stale), FASTHB_MISUSE, "already released");
    FAILS(fasthb_space_get_info(NULL, &info), FASTHB_MISUSE, "'space' is NULL");
    FAILS(fasthb_space_get_info((const fasthb_space *)&info, &info), FASTHB_MISUSE, "not a handle");
    FAILS(fasthb_space_get_info((const fasthb_space *)problem, &info), FASTHB_MISUSE, "another type");
    FAILS(fasthb_space_get_info(space, NULL), FASTHB_MISUSE, "NULL");
    FAILS(fasthb_space_create(problem, NULL), FASTHB_MISUSE, "NULL");
    OK(fasthb_release(NULL));

    fasthb_system *system = NULL;
    fasthb_problem *other = NULL;
    fasthb_estimate *estimate = (fasthb_estimate *)&info;
    OK(fasthb_assemble(NULL, problem, newer, &system));
    FAILS(fasthb_estimate_error(NULL, system, solution, &estimate), FASTHB_MISUSE, "another space");
    CHECK(estimate == NULL);
    OK(fasthb_problem_example("peak", NULL, &other));
    FAILS(fasthb_reassemble(NULL, other, system), FASTHB_MISUSE, "another Domain");
    RELEASE(newer, system, other);
}

static void wrong_lengths(void)
{
    double numbers[4] = {0.5, 0.5, 2, 2};
    double values[2];
    fasthb_cell cell;
    fasthb_solution *made = NULL;
    fasthb_space *finer = NULL;
    FAILS(fasthb_solution_get_coefficients(solution, numbers, 4), FASTHB_MISUSE, "length 36, not 4");
    FAILS(fasthb_solution_get_coefficients(solution, NULL, 36), FASTHB_MISUSE, "NULL");
    FAILS(fasthb_solution_create(space, numbers, 36 + (INT64_C(1) << 32), &made), FASTHB_MISUSE, "length 36");
    FAILS(fasthb_solution_from_unknowns(equations, numbers, -1, &made), FASTHB_MISUSE, "length 16");
    FAILS(fasthb_solution_to_unknowns(equations, solution, numbers, 4), FASTHB_MISUSE, "length 16");
    FAILS(fasthb_solve(NULL, equations, numbers, 4, NULL, &made, NULL), FASTHB_MISUSE, "length 16");
    FAILS(fasthb_space_get_cells(space, &cell, 1), FASTHB_MISUSE, "length 16");
    FAILS(fasthb_refine_cells(space, &(int32_t){16}, 1, 0, &finer), FASTHB_MISUSE, "16 cells");
    FAILS(fasthb_evaluate(NULL, solution, numbers, 1, 3, values, NULL), FASTHB_MISUSE, "3 coordinates");
    FAILS(fasthb_evaluate(NULL, solution, numbers, INT64_MAX, 2, values, NULL), FASTHB_MISUSE, "points");
    FAILS(fasthb_evaluate(NULL, solution, numbers, 1, 2, numbers, NULL), FASTHB_MISUSE, "overlap");
    FAILS(fasthb_evaluate(NULL, solution, numbers, 2, 2, values, NULL), FASTHB_INVALID_INPUT, "outside");
    OK(fasthb_evaluate(NULL, solution, NULL, 0, 2, NULL, NULL));
}

static void run_fails(fasthb_context *context, const char *settings, fasthb_status status, const char *words)
{
    fasthb_problem *bad = NULL;
    fasthb_run *run = NULL;
    OK(fasthb_problem_example("cube", settings, &bad));
    FAILS(fasthb_adapt(context, bad, NULL, NULL, &run), status, words);
    RELEASE(bad);
}

static void wrong_input(void)
{
    fasthb_problem *bad = NULL;
    const fasthb_field one = {.expression = "1"};
    FAILS(fasthb_problem_parse(SQUARE "degre = 3\n", NULL, &bad), FASTHB_INVALID_INPUT, ":7: ");
    FAILS(fasthb_problem_parse("# \xff", NULL, &bad), FASTHB_INVALID_INPUT, "UTF-8");
    FAILS(fasthb_problem_parse(NULL, NULL, &bad), FASTHB_MISUSE, "'toml' is NULL");
    FAILS(fasthb_problem_load("missing.toml", NULL, &bad), FASTHB_INVALID_INPUT, "missing.toml");
    FAILS(fasthb_problem_set(problem, FASTHB_ADVECTION, &one, 1), FASTHB_MISUSE, "1 fields in 2D");
    FAILS(fasthb_problem_set(problem, FASTHB_SOURCE, &(fasthb_field){0}, 1), FASTHB_MISUSE, "either");
    FAILS(fasthb_problem_set(problem, FASTHB_SOURCE, &(fasthb_field){.expression = "sn(x)"}, 1), FASTHB_INVALID_INPUT, "sn");
    FAILS(fasthb_problem_set_boundary(problem, FASTHB_ROBIN, &one, NULL, &(int32_t){1}, 1), FASTHB_MISUSE, "alpha");
    FAILS(fasthb_problem_set_boundary(problem, FASTHB_NEUMANN, &one, NULL, &(int32_t){5}, 1), FASTHB_INVALID_INPUT, "no side 5");
    FAILS(fasthb_problem_set_boundary(problem, FASTHB_NEUMANN, &one, NULL, NULL, 0), FASTHB_MISUSE, "at least one side");

    fasthb_context *small = NULL;
    FAILS(fasthb_context_create(-1, 0, &small), FASTHB_INVALID_INPUT, "threads");
    OK(fasthb_context_create(1, 1000000, &small));
    run_fails(small, "space.cells=32", FASTHB_RESOURCE_LIMIT, "memory");
    run_fails(NULL, "space.cells=100000", FASTHB_RESOURCE_LIMIT, "limit");
    run_fails(NULL, "solver.backend=csparse", FASTHB_SOLVER_FAILED, "not in this build");
    RELEASE(small);
}

typedef enum behaviour { WORK, FAIL, WRITE_NOTHING, RELEASE_SPACE, REENTER, CANCEL } behaviour;

typedef struct host {
    behaviour behaviour;
    fasthb_context *context;
    fasthb_space *space;
    fasthb_system *system;
} host;

static int32_t source(void *data, int64_t count, const double *x, const double *y, const double *z, double *values)
{
    (void)x, (void)y, (void)z;
    host *self = data;
    fasthb_system_view view;
    if (self->behaviour == FAIL) return 42;
    if (self->behaviour == WRITE_NOTHING) return 0;
    if (self->behaviour == RELEASE_SPACE) RELEASE(self->space, self->context);
    if (self->behaviour == REENTER) FAILS(fasthb_system_get_view(self->system, &view), FASTHB_MISUSE, "in use");
    if (self->behaviour == CANCEL) OK(fasthb_context_cancel(self->context));
    self->behaviour = WORK;
    for (int64_t i = 0; i < count; i++) values[i] = -2;
    return 0;
}

static void wayward_callbacks(void)
{
    host self = {FAIL, NULL, NULL, NULL};
    fasthb_problem *own = NULL;
    fasthb_run *run = NULL;
    OK(fasthb_context_create(1, 0, &self.context));
    OK(fasthb_problem_parse(SQUARE, NULL, &own));
    OK(fasthb_problem_set(own, FASTHB_SOURCE, &(fasthb_field){NULL, source, &self}, 1));
    OK(fasthb_space_create(own, &self.space));
    FAILS(fasthb_assemble(NULL, own, self.space, &self.system), FASTHB_CALLBACK_FAILED, "42");
    self.behaviour = WRITE_NOTHING;
    FAILS(fasthb_assemble(self.context, own, self.space, &self.system), FASTHB_INVALID_INPUT, "not finite");

    self.behaviour = CANCEL;
    FAILS(fasthb_adapt(self.context, own, NULL, NULL, &run), FASTHB_CANCELLED, "");
    FAILS(fasthb_assemble(self.context, own, self.space, &self.system), FASTHB_CANCELLED, "");
    OK(fasthb_context_reset(self.context));

    self.behaviour = RELEASE_SPACE;
    OK(fasthb_assemble(self.context, own, self.space, &self.system));
    OK(fasthb_context_create(1, 0, &self.context));
    self.behaviour = REENTER;
    OK(fasthb_reassemble(self.context, own, self.system));
    CHECK(self.behaviour == WORK);

    fasthb_solution *answer = NULL;
    double value = 0;
    OK(fasthb_solve(self.context, self.system, NULL, 0, NULL, &answer, NULL));
    OK(fasthb_evaluate(NULL, answer, (const double[]){0.5, 0.5}, 1, 2, &value, NULL));
    CHECK(near(value, 1.5));
    RELEASE(own, self.context, self.system, answer);
}

static int32_t stop_after_two(void *data, const fasthb_step *step)
{
    (void)data;
    return step->step == 2;
}

/* Also the body of a thread: it leaves the last estimator in *data, and an error text that no other thread may see. */
static void *cancel_a_run(void *data)
{
    fasthb_problem *peak = NULL;
    fasthb_run *run = NULL;
    fasthb_run_view view;
    CHECK(!*fasthb_last_error());
    OK(fasthb_problem_example("peak", NULL, &peak));
    OK(fasthb_adapt(NULL, peak, NULL, &(fasthb_observer){.on_step = stop_after_two}, &run));
    OK(fasthb_run_get_view(run, &view));
    CHECK(view.stop_reason == FASTHB_STOP_CANCELLED && view.step_count == 2);
    *(double *)data = view.steps[1].estimator;
    RELEASE(peak, run);
    FAILS(fasthb_release(run), FASTHB_MISUSE, "released");
    return NULL;
}

static void threads_are_independent(void)
{
    pthread_t threads[4];
    double estimators[4];
    FAILS(fasthb_context_cancel(NULL), FASTHB_MISUSE, "'context' is NULL");
    for (int t = 0; t < 4; t++) CHECK(pthread_create(&threads[t], NULL, cancel_a_run, &estimators[t]) == 0);
    for (int t = 0; t < 4; t++) CHECK(pthread_join(threads[t], NULL) == 0 && estimators[t] == estimators[0]);
    CHECK(strstr(fasthb_last_error(), "'context' is NULL") != NULL);
}

int main(void)
{
    OK(fasthb_problem_parse(SQUARE, NULL, &problem));
    OK(fasthb_space_create(problem, &space));
    OK(fasthb_assemble(NULL, problem, space, &equations));
    OK(fasthb_solve(NULL, equations, NULL, 0, NULL, &solution, NULL));
    wrong_handles();
    wrong_lengths();
    wrong_input();
    wayward_callbacks();
    threads_are_independent();
    RELEASE(problem, space, equations, solution);
    return 0;
}
