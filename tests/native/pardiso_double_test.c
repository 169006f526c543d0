/* The double is worth something only if it solves a correct call and refuses a wrong one. */
#include "check.h"
#include "pardiso_double.h"

#include <string.h>

typedef struct {
    void *pt[64];
    int64_t iparm[64], type, ia[3], ja[4];
    double a[4], b[2], x[2];
} problem;

/* The upper triangle of [2 1; 1 3], and the load for x = (1, 2). */
static const problem correct = {
    .iparm = {[0] = 1, [1] = 2, [9] = 8, [34] = 1}, .type = 2, .ia = {0, 2, 3}, .ja = {0, 1, 1}, .a = {2, 1, 3}, .b = {4, 7}};

static int64_t call(problem *p, int64_t phase)
{
    const int64_t one = 1, two = 2, quiet = 0;
    int64_t error = 0;
    pardiso_64(p->pt, &one, &one, &p->type, &phase, &two, p->a, p->ia, p->ja, NULL, &one, p->iparm, &quiet, p->b, p->x, &error);
    return error;
}

static int refused(problem *p, int64_t phase, const char *reason)
{
    pardiso_double_reset(0, 0);
    const int was_refused = call(p, phase) == -1 && strstr(pardiso_double_breach(), reason);
    (void)call(p, -1);
    *p = correct;
    return was_refused;
}

int main(void)
{
    problem p = correct;
    CHECK(call(&p, 11) == 0 && call(&p, 22) == 0 && call(&p, 33) == 0 && near(p.x[0], 1) && near(p.x[1], 2));
    p.a[2] = -3;
    CHECK(call(&p, 22) == -4);
    CHECK(refused(&p, 33, "before a factorisation"));
    CHECK(refused(&p, 22, "did not come first"));
    p.iparm[34] = 0;
    CHECK(refused(&p, 11, "indices from 0"));
    p.iparm[27] = 1;
    CHECK(refused(&p, 11, "must be 0"));
    p.ia[0] = 1;
    CHECK(refused(&p, 11, "start at 0"));
    p.ia[2] = 4, p.ja[2] = 0, p.ja[3] = 1;
    CHECK(refused(&p, 11, "upper triangle"));
    p.ja[1] = 0;
    CHECK(refused(&p, 11, "ascend"));
    p.pt[5] = &p;
    CHECK(refused(&p, 11, "not zero"));
    CHECK(pardiso_double_open_handles() == 0);
    return 0;
}
