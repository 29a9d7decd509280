/* A matrix product that walks down the columns of a 16 KiB matrix: strided reads that fight over few sets.
   The unrolled loops make about 3 KiB of code. */
#include "bare.h"

enum { ROWS = 10, INNER = 64, COLUMNS = 64 };

int32_t a[ROWS][INNER], b[INNER][COLUMNS], product[ROWS][COLUMNS];

static int work(void) {
    for (int k = 0; k < INNER; k++) {
        for (int i = 0; i < ROWS; i++) a[i][k] = i + k;
#pragma GCC unroll 64
        for (int j = 0; j < COLUMNS; j++) b[k][j] = k - j;
    }
    for (int i = 0; i < ROWS; i++) {
        for (int j = 0; j < COLUMNS; j += 4) {
#pragma GCC unroll 4
            for (int column = j; column < j + 4; column++) {
                int32_t sum = 0;
#pragma GCC unroll 64
                for (int k = 0; k < INNER; k++) sum += a[i][k] * b[k][column];
                product[i][column] = sum;
                __asm__ volatile("" : : : "memory"); /* Read the row of a again for each column. */
            }
        }
    }
    return product[0][0] != (INNER - 1) * INNER * (2 * INNER - 1) / 6;
}
