/* An adaptive solve in the unit cube, with a source that the host computes. The solution is a peak of height 1. */
#include <fasthb.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const cube = "[domain]\n"
                                "box = [[0, 1], [0, 1], [0, 1]]\n"
                                "[adapt]\n"
                                "max_dofs = 6000\n";

/* Minus the Laplacian of exp(-a r^2), where r is the distance from the centre. Several threads call it at once. */
static int32_t source(void *data, int64_t count, const double *x, const double *y, const double *z, double *values)
{
    const double a = *(const double *)data;
    for (int64_t i = 0; i < count; i++) {
        const double r2 = pow(x[i] - 0.5, 2) + pow(y[i] - 0.5, 2) + pow(z[i] - 0.5, 2);
        values[i] = (6 * a - 4 * a * a * r2) * exp(-a * r2);
    }
    return 0;
}

static int32_t print_step(void *data, const fasthb_step *step)
{
    (void)data;
    printf("step %" PRId64 ": %5" PRId64 " unknowns, estimator %.3e\n", step->step, step->dofs, step->estimator);
    return 0; /* anything else would cancel the run */
}

static void check(fasthb_status status)
{
    if (status == FASTHB_OK) return;
    (void)fprintf(stderr, "%s\n", fasthb_last_error());
    exit((int)status);
}

int main(void)
{
    const char *version = NULL;
    const char *kernel = NULL;
    check(fasthb_about(&version, &kernel));
    printf("FastHBSpline %s, %s kernel\n", version, kernel);

    double sharpness = 100;
    const fasthb_field field = {.function = source, .data = &sharpness};
    fasthb_problem *problem = NULL;
    check(fasthb_problem_parse(cube, "space.degree=2", &problem));
    check(fasthb_problem_set(problem, FASTHB_SOURCE, &field, 1));

    const fasthb_observer observer = {.on_step = print_step};
    fasthb_run *run = NULL;
    fasthb_run_view outcome;
    check(fasthb_adapt(NULL, problem, NULL, &observer, &run));
    check(fasthb_run_get_view(run, &outcome));
    printf("%s\n%s", outcome.message, outcome.warnings);

    const double centre[] = {0.5, 0.5, 0.5};
    double height = 0;
    fasthb_solution *solution = NULL;
    check(fasthb_run_get_solution(run, &solution));
    check(fasthb_evaluate(NULL, solution, centre, 1, 3, &height, NULL));
    printf("u at the centre: %.5f\n", height);

    check(fasthb_release(solution));
    check(fasthb_release(run));
    check(fasthb_release(problem));
    return outcome.stop_reason == FASTHB_STOP_MAX_DOFS && fabs(height - 1) < 2e-3 ? EXIT_SUCCESS : EXIT_FAILURE;
}
