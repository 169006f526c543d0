/* Picks and loads the kernel: the build of the .NET library that suits this CPU. */
#ifndef FASTHB_KERNEL_H
#define FASTHB_KERNEL_H

#pragma GCC visibility push(hidden)

/* The kernel's export of this name, or NULL if no kernel can run. The first call loads it. */
void *fasthb_kernel_find(const char *name);

/* Why no kernel can run, once fasthb_kernel_find has returned NULL. */
const char *fasthb_kernel_failure(void);

#pragma GCC visibility pop

#endif
