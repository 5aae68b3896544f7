/* Dense work on a few nodes at a time, which stay in the cache.

Python's arrays are lines (see stacks.py). A strip is a short piece of a line, filled up with zeros after the
last node. A row is one node's values, filled up with zeros to whole vectors. */
#pragma once

#include "vectors.h"

#define STRIP (8 * LANES)

typedef union {
    float at[STRIP];
    Vector vectors[STRIP / LANES];
} Strip;

/* Strips from several places, which so need no copying together. */
typedef const Strip *const *StripList;

/* Sums over the nodes, moved to double precision before rounding can build up. */
typedef struct {
    Vector *recent;
    double *totals;
    Size count;
} Sums;

/* `lines` points to the first of `count` nodes in the first of `width` lines, which lie `n` apart. */
void read_strips(const float *lines, Size n, Size width, Size count, Strip *strips);
void write_strips(const Strip *strips, Size width, Size count, float *lines, Size n);
void lines_to_rows(const float *lines, Size n, Size width, Size count, Vector *rows);
void rows_to_lines(const Vector *rows, Size width, Size count, float *lines, Size n);
void strips_to_rows(const Strip *strips, Size width, Size count, Vector *rows);
void rows_to_strips(const Vector *rows, Size width, Size count, Strip *strips);
/* From and to values whose rows follow each other without a gap. */
void pad_rows(const float *values, Size width, Size count, Vector *rows);
void unpad_rows(const Vector *rows, Size width, Size count, float *values);

/* sums += left @ rightᵀ */
void add_cross(const Strip *left, Size n_left, StripList right, Size n_right, Vector *sums);
/* results = factors @ strips */
void combine(const float *factors, Size n_results, StripList strips, Size n_strips, Strip *results);

Sums new_sums(Call *call, Size count);
/* To be called after each strip, with the number of nodes done so far and in all. */
void settle(Sums sums, Size done, Size n);
