#ifndef FASTHB_TESTS_CHECK_H
#define FASTHB_TESTS_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) check(condition, #condition, __LINE__)

static inline void check(int holds, const char *condition, int line)
{
    if (holds) return;
    (void)fprintf(stderr, "line %d: %s does not hold\n", line, condition);
    _Exit(1);
}

static inline int near(double a, double b)
{
    return a - b < 1e-7 && b - a < 1e-7;
}

#endif
