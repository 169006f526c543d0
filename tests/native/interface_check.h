#ifndef FASTHB_TESTS_INTERFACE_CHECK_H
#define FASTHB_TESTS_INTERFACE_CHECK_H

#include "check.h"

#include <fasthb.h>
#include <string.h>

#define OK(call) expect(call, FASTHB_OK, "", #call, __LINE__)
#define FAILS(call, status, words) expect(call, status, words, #call, __LINE__)
#define RELEASE(...) release((const void *[]){__VA_ARGS__, NULL})

static inline void expect(fasthb_status status, fasthb_status expected, const char *words, const char *call, int line)
{
    if (status == expected && strstr(fasthb_last_error(), words)) return;
    (void)fprintf(stderr, "line %d: %s gave status %d: %s\n", line, call, (int)status, fasthb_last_error());
    _Exit(1);
}

static inline void release(const void **handles)
{
    for (; *handles; handles++) OK(fasthb_release(*handles));
}

/* The spaces of degree 2 contain this solution. */
#define SQUARE "[domain]\nbox = [[0, 1], [0, 1]]\n[equation]\nexact = 'x^2 + x*y + 1'\n[space]\ncells = 4\n"

#endif
