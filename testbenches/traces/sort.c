/* Quicksort of 32 KiB of records: a small loop whose working set halves at each level. */
#include "bare.h"

enum { COUNT = 1024 };

struct record {
    uint64_t key, payload[3];
} records[COUNT];

static void quicksort(struct record *first, struct record *last) {
    while (first < last) {
        uint64_t pivot = first[(last - first) / 2].key;
        struct record *low = first, *high = last;
        while (low <= high) {
            while (low->key < pivot) low++;
            while (high->key > pivot) high--;
            if (low <= high) {
                struct record held = *low;
                *low++ = *high;
                *high-- = held;
            }
        }
        quicksort(first, high);
        first = low;
    }
}

static int work(void) {
    uint32_t seed = 1;
    for (int i = 0; i < COUNT; i++) records[i] = (struct record){next_random(&seed), {i}};
    quicksort(records, records + COUNT - 1);
    for (int i = 1; i < COUNT; i++) {
        if (records[i - 1].key > records[i].key) return 1;
    }
    return 0;
}
