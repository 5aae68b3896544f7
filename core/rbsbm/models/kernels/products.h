/* Sparse products with rows of `span` vectors. */
#pragma once

#include "strips.h"

/* results = matrix[first : first + count] @ rows */
void gather(Sparse matrix, Size first, Size count, const Vector *rows, Size span, Vector *results);

/* Rows this large in all do not stay in the cache, so they are asked for some entries ahead. */
#define CACHED_VECTORS (Size)(4000000 / sizeof(Vector))
#define ENTRIES_AHEAD 128

INLINE void fetch_ahead(Sparse matrix, Size entry, const Vector *rows, Size span, Size vectors) {
    const Vector *row = rows + span * matrix.columns[smaller(entry + ENTRIES_AHEAD, matrix.n_entries - 1)];
    for (Size v = 0; v < vectors - 1; v += 64 / sizeof(Vector)) __builtin_prefetch(row + v);
    __builtin_prefetch(row + vectors - 1);
}
