/* Drives every path of the CHOLMOD shim from C, so that a sanitised build sees them all. */
#include "check.h"
#include "fasthb_cholmod.h"

enum { ROWS = 300 };

static void run(int dissect)
{
    /* The upper triangle of tridiag(-1, 2, -1), and the load for x = 1. */
    int64_t starts[ROWS + 1] = {0}, columns[2 * ROWS - 1], count = 0;
    double values[2 * ROWS - 1], load[ROWS] = {[0] = 1, [ROWS - 1] = 1}, x[ROWS], bytes = 0, flops = 0;
    for (int64_t i = 0; i < ROWS; i++) {
        for (int64_t j = i; j <= i + 1 && j < ROWS; j++) {
            columns[count] = j;
            values[count++] = j == i ? 2 : -1;
        }
        starts[i + 1] = count;
    }

    fasthb_cholmod *solver = fasthb_cholmod_create(ROWS, starts, columns, values);
    CHECK(solver != NULL);
    CHECK(fasthb_cholmod_factorize(solver) < 0);
    CHECK(fasthb_cholmod_solve(solver, load, x) < 0);
    CHECK(fasthb_cholmod_analyze(solver, dissect, &bytes, &flops) == 0 && flops > ROWS && bytes >= 8.0 * (double)count);

    values[0] = -2;
    CHECK(fasthb_cholmod_factorize(solver) == 1);
    values[0] = 2;
    CHECK(fasthb_cholmod_factorize(solver) == 0);
    for (int repeat = 0; repeat < 2; repeat++) CHECK(fasthb_cholmod_solve(solver, load, x) == 0);
    for (int i = 0; i < ROWS; i++) CHECK(near(x[i], 1));
    fasthb_cholmod_destroy(solver);
}

int main(void)
{
    run(0);
    run(1);
    fasthb_cholmod_destroy(NULL);
    return 0;
}
