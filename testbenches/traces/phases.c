/* Two phases of about equal length that want different caches. The first is a small filter loop over 1 KiB
   of samples. The second is 6 KiB of straight code that updates scattered words of a 24 KiB table. */
#include "bare.h"

enum { SAMPLES = 256, FILTER_PASSES = 56, WORDS = 6144, PROBES = 768, UNROLL = 256, TABLE_PASSES = 22 };

volatile uint32_t samples[SAMPLES], table[WORDS];
volatile uint16_t probes[PROBES];

__attribute__((noinline)) static void filter(void) {
    for (int i = 1; i < SAMPLES; i++) samples[i] = (samples[i - 1] + samples[i] + i) / 2;
}

__attribute__((noinline)) static void update(volatile uint16_t *probe) {
#pragma GCC unroll 256
    for (int i = 0; i < UNROLL; i++) table[probe[i]] += 1000 + i;
}

static int work(void) {
    uint32_t seed = 1;
    for (int pass = 0; pass < FILTER_PASSES; pass++) filter();
    for (int i = 0; i < PROBES; i++) probes[i] = next_random(&seed) % WORDS;
    for (int pass = 0; pass < TABLE_PASSES; pass++) {
        for (int i = 0; i < PROBES; i += UNROLL) update(probes + i);
    }
    return table[probes[0]] < 1000 * TABLE_PASSES;
}
