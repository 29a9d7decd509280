/* Start-up for x86-64 Linux without the C library, so that a trace holds only the program's own work. */
#include <stdint.h>

static int work(void);

static inline uint32_t next_random(uint32_t *state) {
    *state = *state * 1664525u + 1013904223u;
    return *state >> 8;
}

/* Exits with the result of work(), which is 0 when the program's check of itself passes. */
__attribute__((force_align_arg_pointer, noreturn)) void _start(void) {
    __asm__ volatile("syscall" : : "a"(60), "D"(work()));
    __builtin_unreachable();
}
