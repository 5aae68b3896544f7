/* The processor's vectors, and the loops that compilers turn into them. */
#pragma once

#include "call.h"

#ifdef __AVX2__
#define LANES 8
#else
#define LANES 4
#endif

typedef float Vector __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));
typedef int32_t Bits __attribute__((vector_size(sizeof(Vector))));

#define INLINE static inline __attribute__((always_inline))
#define PRAGMA(text) _Pragma(#text)
/* A loop over i whose turns are independent, and one that also adds to some totals. */
#define EACH(count) PRAGMA(omp simd) for (Size i = 0; i < (count); i++)
#define SUM(count, ...) PRAGMA(omp simd reduction(+ : __VA_ARGS__)) for (Size i = 0; i < (count); i++)

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) \
    __builtin_shuffle(a, b, (int __attribute__((vector_size(sizeof(Vector))))){__VA_ARGS__})
#endif

INLINE Size smaller(Size a, Size b) { return a < b ? a : b; }

INLINE Size vectors_for(Size floats) { return (floats + LANES - 1) / LANES; }

INLINE float at_least(float x, float least) { return x < least ? least : x; }

/* Lanes in groups of four, since processors shuffle fastest within those. */
#if LANES == 8
#define ZIP_LOW(a, b) SHUFFLE(a, b, 0, 8, 1, 9, 4, 12, 5, 13)
#define ZIP_HIGH(a, b) SHUFFLE(a, b, 2, 10, 3, 11, 6, 14, 7, 15)
#else
#define ZIP_LOW(a, b) SHUFFLE(a, b, 0, 4, 1, 5)
#define ZIP_HIGH(a, b) SHUFFLE(a, b, 2, 6, 3, 7)
#endif

INLINE float lane_sum(Vector x) {
#if LANES == 8
    x += SHUFFLE(x, x, 4, 5, 6, 7, 0, 1, 2, 3);
#endif
    x = ZIP_LOW(x, x) + ZIP_HIGH(x, x);
    return x[0] + x[2];
}

INLINE void transpose(Vector tile[LANES]) {
    for (Vector *four = tile; four < tile + LANES; four += 4) {
        Vector a = ZIP_LOW(four[0], four[2]), b = ZIP_HIGH(four[0], four[2]);
        Vector c = ZIP_LOW(four[1], four[3]), d = ZIP_HIGH(four[1], four[3]);
        four[0] = ZIP_LOW(a, c), four[1] = ZIP_HIGH(a, c), four[2] = ZIP_LOW(b, d), four[3] = ZIP_HIGH(b, d);
    }
#if LANES == 8
    for (int row = 0; row < 4; row++) {
        Vector upper = tile[row], lower = tile[row + 4];
        tile[row] = SHUFFLE(upper, lower, 0, 1, 2, 3, 8, 9, 10, 11);
        tile[row + 4] = SHUFFLE(upper, lower, 4, 5, 6, 7, 12, 13, 14, 15);
    }
#endif
}
