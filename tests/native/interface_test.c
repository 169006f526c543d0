/* Every function of fasthb.h, used rightly, against exact solutions and a reference history. */
#include "interface_check.h"

#include <math.h>
#include <stdint.h>

static const double point[] = {0.3, 0.7};
static const double exact_at_point = 0.3 * 0.3 + 0.3 * 0.7 + 1;

static double value_at_point(const fasthb_solution *solution)
{
    double value = 0;
    OK(fasthb_evaluate(NULL, solution, point, 1, 2, &value, NULL));
    return value;
}

static double row_times(const fasthb_csr *matrix, int64_t row, const double *vector)
{
    double sum = 0;
    for (int32_t k = matrix->row_starts[row]; k < matrix->row_starts[row + 1]; k++)
        sum += matrix->values[k] * vector[matrix->column_indices[k]];
    return sum;
}

static int32_t count_phase(void *data, int64_t step, fasthb_phase phase, int64_t dofs)
{
    if (step == 1) CHECK(dofs == 64);
    ((int *)data)[phase]++;
    return 0;
}

/* The figures are GeoPDEs's for the cube at degree 2. */
static void check_fourth_step(const fasthb_run *run)
{
    fasthb_run_view view;
    OK(fasthb_run_get_view(run, &view));
    CHECK(view.step_count == 4 && view.stop_reason == FASTHB_STOP_MAX_STEPS && *view.message && view.warnings);
    const fasthb_step *last = &view.steps[3];
    CHECK(last->step == 4 && last->levels == 4 && last->cells == 960 && last->dofs == 1208 && last->marked == 56);
    CHECK(near(last->h1_error, 6.012296757586e-02) && near(last->l2_error, 7.937120683398e-04));
    CHECK(near(last->estimator, 8.497259746872e-01) && last->nonzeros > 30 * last->dofs && last->iterations > 0);
    for (int phase = 0; phase < 5; phase++) CHECK(last->seconds[phase] > 0);
}

static void the_loop_gives_the_reference_history(fasthb_context *context)
{
    int phases[5] = {0};
    const fasthb_observer observer = {.on_phase = count_phase, .data = phases};
    fasthb_problem *problem = NULL;
    fasthb_run *run = NULL;
    OK(fasthb_problem_example("cube", "adapt.max_steps=4\r\n solver.backend=iterative\n", &problem));
    OK(fasthb_adapt(context, problem, NULL, &observer, &run));
    check_fourth_step(run);
    CHECK(phases[FASTHB_PHASE_REFINE] == 3 && phases[FASTHB_PHASE_ASSEMBLE] == 4 && phases[FASTHB_PHASE_MARK] == 4);

    fasthb_solution *solution = NULL;
    fasthb_estimate *estimate = NULL;
    fasthb_estimate_view errors;
    OK(fasthb_run_get_solution(run, &solution));
    OK(fasthb_run_get_estimate(run, &estimate));
    RELEASE(run, problem);
    OK(fasthb_estimate_get_view(estimate, &errors));
    CHECK(errors.indicator_count == 1208 && errors.cell_count == 960 && errors.cell_indicators[959] > 0);
    CHECK(near(errors.h1_error, 6.012296757586e-02) && near(errors.l2_error, 7.937120683398e-04));
    double squares = 0;
    for (int64_t n = 0; n < errors.indicator_count; n++) squares += errors.indicators[n] * errors.indicators[n];
    CHECK(near(sqrt(squares), errors.estimator));
    OK(fasthb_write_vtk(context, solution, estimate, "interface_test.vtu"));
    CHECK(remove("interface_test.vtu") == 0);
    RELEASE(solution, estimate);
}

static void stages_and_a_saved_run_lead_to_the_same_step(fasthb_context *context)
{
    FILE *file = fopen("interface_test \xc3\xa9.toml", "w");
    CHECK(file && fputs("domain.box = [[0, 1], [0, 1], [0, 1]]\n"
                        "equation.exact = 'exp(-100*((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2))'\n", file) >= 0 && fclose(file) == 0);
    fasthb_problem *problem = NULL;
    fasthb_problem *longer = NULL;
    OK(fasthb_problem_load("interface_test \xc3\xa9.toml", "adapt.max_steps=2", &problem));
    OK(fasthb_problem_load("interface_test \xc3\xa9.toml", "adapt.max_steps=4\nsolver.backend=iterative", &longer));

    fasthb_run *run = NULL;
    fasthb_run *resumed = NULL;
    OK(fasthb_adapt(context, problem, NULL, NULL, &run));
    OK(fasthb_run_save(run, "interface_test.run"));
    OK(fasthb_resume(context, longer, "interface_test.run", NULL, &resumed));
    check_fourth_step(resumed);
    CHECK(remove("interface_test.run") == 0 && remove("interface_test \xc3\xa9.toml") == 0);

    fasthb_space *space = NULL;
    OK(fasthb_space_create(problem, &space));
    for (int step = 1; step < 4; step++) {
        fasthb_system *system = NULL;
        fasthb_solution *solution = NULL;
        fasthb_estimate *estimate = NULL;
        OK(fasthb_assemble(context, problem, space, &system));
        RELEASE(space);
        OK(fasthb_solve(context, system, NULL, 0, NULL, &solution, NULL));
        OK(fasthb_estimate_error(context, system, solution, &estimate));
        OK(fasthb_refine(problem, estimate, &space));
        RELEASE(system, solution, estimate);
    }
    fasthb_space_info info;
    OK(fasthb_space_get_info(space, &info));
    CHECK(info.dimension == 3 && info.levels == 4 && info.cells == 960 && info.dofs == 1208);
    RELEASE(space, run, resumed, problem, longer);
}

static void the_view_is_the_system_that_was_solved(fasthb_context *context, const fasthb_system *system,
                                                   const fasthb_solution *solution)
{
    fasthb_system_view view;
    double unknowns[16];
    double coefficients[36];
    OK(fasthb_system_get_view(system, &view));
    CHECK(view.matrix.rows == 16 && view.matrix.columns == 16 && view.matrix.nonzeros == 196 && view.is_symmetric);
    OK(fasthb_solution_to_unknowns(system, solution, unknowns, 16));
    OK(fasthb_solution_get_coefficients(solution, coefficients, 36));
    for (int row = 0; row < 16; row++)
        CHECK(near(row_times(&view.matrix, row, unknowns), view.load[row]) && unknowns[row] == coefficients[view.row_dofs[row]]);

    fasthb_solution *rebuilt = NULL;
    double value = 0;
    double gradient[2];
    OK(fasthb_solution_from_unknowns(system, unknowns, 16, &rebuilt));
    OK(fasthb_evaluate(context, rebuilt, point, 1, 2, &value, gradient));
    CHECK(near(value, exact_at_point) && near(gradient[0], 1.3) && near(gradient[1], 0.3));
    RELEASE(rebuilt);
}

static void a_host_gets_mass_basis_and_transfer(fasthb_context *context, const fasthb_solution *solution)
{
    fasthb_space *space = NULL;
    fasthb_matrix *mass = NULL;
    fasthb_matrix *basis = NULL;
    fasthb_matrix_view view;
    double u[36];
    OK(fasthb_solution_get_space(solution, &space));
    OK(fasthb_solution_get_coefficients(solution, u, 36));

    double squared = 0;
    double integral = 0;
    OK(fasthb_assemble_mass(NULL, space, &mass));
    OK(fasthb_matrix_get_view(mass, &view));
    for (int row = 0; row < 36; row++) squared += u[row] * row_times(&view.matrix, row, u);
    OK(fasthb_integrate(context, solution, "u^2", &integral));
    CHECK(!view.gradients && near(squared, 1 / 5.0 + 1 / 9.0 + 1 + 1 / 4.0 + 2 / 3.0 + 1 / 2.0) && near(integral, squared));

    double slope = 0;
    OK(fasthb_evaluate_basis(context, space, point, 1, 2, &basis));
    OK(fasthb_matrix_get_view(basis, &view));
    CHECK(view.matrix.rows == 1 && view.matrix.columns == 36 && near(row_times(&view.matrix, 0, u), exact_at_point));
    for (int64_t k = 0; k < view.matrix.nonzeros; k++) slope += view.gradients[2 * k] * u[view.matrix.column_indices[k]];
    CHECK(near(slope, 1.3));

    fasthb_space *finer = NULL;
    fasthb_solution *copy = NULL;
    fasthb_solution *transferred = NULL;
    fasthb_cell cells[22];
    OK(fasthb_refine_cells(space, (const int32_t[]){8, 9}, 2, 0, &finer));
    OK(fasthb_space_get_cells(finer, cells, 22));
    const fasthb_cell *last = &cells[21];
    CHECK(last->patch == 1 && last->level == 1 && last->min[0] == 0.375 && last->max[1] == 0.75 && last->max[2] == 0);
    OK(fasthb_solution_create(space, u, 36, &copy));
    OK(fasthb_transfer(context, copy, finer, &transferred));
    CHECK(near(value_at_point(transferred), exact_at_point));
    RELEASE(space, mass, basis, finer, copy, transferred);
}

static int32_t linear(void *data, int64_t count, const double *x, const double *y, const double *z, double *values)
{
    const double *c = data;
    for (int64_t i = 0; i < count; i++) values[i] = c[0] + c[1] * x[i] + c[2] * y[i] + 1e3 * z[i];
    return 0;
}

static void solve_again(fasthb_context *context, const fasthb_problem *problem, fasthb_system *system, double expected)
{
    fasthb_solution *solution = NULL;
    OK(fasthb_reassemble(context, problem, system));
    OK(fasthb_solve(context, system, NULL, 0, NULL, &solution, NULL));
    CHECK(near(value_at_point(solution), expected));
    RELEASE(solution);
}

/* All data are worked out by hand for u = x^2 + xy + 1, so that any that is dropped or misplaced changes the solution. */
static void the_host_replaces_coefficients_and_conditions(fasthb_context *context, fasthb_problem *problem, fasthb_system *system)
{
    double tensor[][3] = {{2, 0, 0}, {0.5, 0, 0}, {1, 0, 0}};
    double source[] = {-5, 0, 0};
    const fasthb_field diffusion[] = {{NULL, linear, tensor[0]}, {NULL, linear, tensor[1]}, {"1", NULL, NULL}};
    OK(fasthb_problem_set(problem, FASTHB_DIFFUSION, diffusion, 3));
    OK(fasthb_problem_set(problem, FASTHB_SOURCE, &(fasthb_field){NULL, linear, source}, 1));
    solve_again(context, problem, system, exact_at_point);

    double flux_on_the_right[] = {4.5, 0, 2};
    const fasthb_field flux = {NULL, linear, flux_on_the_right};
    const fasthb_field alpha = {.expression = "3"};
    const fasthb_field robin_on_top = {.expression = "2*x + 0.5 + 3*(x^2 + x + 1)"};
    OK(fasthb_problem_set_boundary(problem, FASTHB_DIRICHLET, NULL, NULL, (const int32_t[]){1, 2, 3, 4}, 4));
    OK(fasthb_problem_set_boundary(problem, FASTHB_NEUMANN, &flux, NULL, &(int32_t){2}, 1));
    OK(fasthb_problem_set_boundary(problem, FASTHB_ROBIN, &robin_on_top, &alpha, &(int32_t){4}, 1));
    solve_again(context, problem, system, exact_at_point);

    const fasthb_field advection[] = {{.expression = "1"}, {.expression = "-2"}};
    fasthb_system_view view;
    OK(fasthb_problem_set(problem, FASTHB_ADVECTION, advection, 2));
    OK(fasthb_problem_set(problem, FASTHB_REACTION, &alpha, 1));
    OK(fasthb_problem_set(problem, FASTHB_SOURCE, &(fasthb_field){.expression = "-5 + y + 3*(x^2 + x*y + 1)"}, 1));
    solve_again(context, problem, system, exact_at_point);
    OK(fasthb_system_get_view(system, &view));
    CHECK(view.matrix.rows == 25 && !view.is_symmetric);

    OK(fasthb_problem_set(problem, FASTHB_EXACT, &(fasthb_field){.expression = "7"}, 1));
    OK(fasthb_problem_set(problem, FASTHB_SOURCE, &(fasthb_field){.expression = "21"}, 1));
    OK(fasthb_problem_set_boundary(problem, FASTHB_DIRICHLET, NULL, NULL, (const int32_t[]){2, 4}, 2));
    solve_again(context, problem, system, 7);
}

static void a_system_serves_many_purposes(fasthb_context *context)
{
    fasthb_problem *problem = NULL;
    fasthb_space *space = NULL;
    fasthb_system *system = NULL;
    fasthb_solution *solution = NULL;
    fasthb_solve_report report;
    OK(fasthb_problem_parse(SQUARE, NULL, &problem));
    OK(fasthb_space_create(problem, &space));
    OK(fasthb_assemble(context, problem, space, &system));
    OK(fasthb_solve(context, system, NULL, 0, NULL, &solution, &report));
    CHECK(strcmp(report.solver, "iterative") == 0 && !*report.warnings && report.iterations > 0 && report.residual < 1e-9);
    the_view_is_the_system_that_was_solved(context, system, solution);
    a_host_gets_mass_basis_and_transfer(context, solution);

    fasthb_solution *unloaded = NULL;
    double unknowns[16];
    OK(fasthb_solve(context, system, (const double[16]){0}, 16, solution, &unloaded, NULL));
    OK(fasthb_solution_to_unknowns(system, unloaded, unknowns, 16));
    CHECK(near(unknowns[5], 0));

    the_host_replaces_coefficients_and_conditions(context, problem, system);
    RELEASE(problem, space, system, solution, unloaded);
}

int main(void)
{
    fasthb_context *context = NULL;
    OK(fasthb_context_create(2, 0, &context));
    the_loop_gives_the_reference_history(context);
    stages_and_a_saved_run_lead_to_the_same_step(context);
    a_system_serves_many_purposes(context);
    RELEASE(context);
    return 0;
}
