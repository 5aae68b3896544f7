#include "strips.h"

#define VECTORS (STRIP / LANES)
#define TERMS_IN_A_PART 8192

INLINE void copy_lines(const float *from, Size from_n, float *to, Size to_n, Size width, Size count) {
    for (Size line = 0; line < width; line++, from += from_n, to += to_n)
        if (count < STRIP) memcpy(to, from, count * sizeof(float));
        else
            for (int v = 0; v < VECTORS; v++) ((Vector *)to)[v] = ((const Vector *)from)[v];
}

void read_strips(const float *lines, Size n, Size width, Size count, Strip *strips) {
    if (count < STRIP) memset(strips, 0, width * sizeof(Strip));
    copy_lines(lines, n, (float *)strips, STRIP, width, count);
}

void write_strips(const Strip *strips, Size width, Size count, float *lines, Size n) {
    copy_lines((const float *)strips, STRIP, lines, n, width, count);
}

void lines_to_rows(const float *lines, Size n, Size width, Size count, Vector *rows) {
    Size span = vectors_for(width), node = 0;
    for (; node + LANES <= count; node += LANES)
        for (Size part = 0; part < span; part++) {
            Vector tile[LANES];
            for (Size i = 0, line = part * LANES; i < LANES; i++, line++)
                tile[i] = line < width ? *(const Vector *)(lines + line * n + node) : (Vector){0};
            transpose(tile);
            for (int i = 0; i < LANES; i++) rows[(node + i) * span + part] = tile[i];
        }
    for (; node < count; node++)
        for (Size line = 0; line < span * LANES; line++)
            ((float *)(rows + node * span))[line] = line < width ? lines[line * n + node] : 0;
}

void rows_to_lines(const Vector *rows, Size width, Size count, float *lines, Size n) {
    Size span = vectors_for(width), node = 0;
    for (; node + LANES <= count; node += LANES)
        for (Size part = 0; part < span; part++) {
            Vector tile[LANES];
            for (int i = 0; i < LANES; i++) tile[i] = rows[(node + i) * span + part];
            transpose(tile);
            for (Size i = 0, line = part * LANES; i < LANES; i++, line++)
                if (line < width) *(Vector *)(lines + line * n + node) = tile[i];
        }
    for (; node < count; node++)
        for (Size line = 0; line < width; line++)
            lines[line * n + node] = ((const float *)(rows + node * span))[line];
}

void strips_to_rows(const Strip *strips, Size width, Size count, Vector *rows) {
    lines_to_rows((const float *)strips, STRIP, width, count, rows);
}

void rows_to_strips(const Vector *rows, Size width, Size count, Strip *strips) {
    if (count < STRIP) memset(strips, 0, width * sizeof(Strip));
    rows_to_lines(rows, width, count, (float *)strips, STRIP);
}

/* Whole vectors are copied as long as they end within the values, though they run into the next row. */
static Size rows_with_room(Size width, Size count) {
    return width ? count - smaller(count, (LANES - 1 + width - 1) / width) : 0;
}

void pad_rows(const float *values, Size width, Size count, Vector *rows) {
    Size span = vectors_for(width), row = 0;
    Bits kept;
    for (int i = 0; i < LANES; i++) kept[i] = -((span - 1) * LANES + i < width);
    for (; row < rows_with_room(width, count); row++, rows += span, values += width) {
        for (Size v = 0; v < span - 1; v++) rows[v] = ((const Vector *)values)[v];
        rows[span - 1] = (Vector)((Bits)((const Vector *)values)[span - 1] & kept);
    }
    for (; row < count && span; row++, rows += span, values += width) {
        rows[span - 1] = (Vector){0};
        memcpy(rows, values, width * sizeof(float));
    }
}

void unpad_rows(const Vector *rows, Size width, Size count, float *values) {
    Size span = vectors_for(width), row = 0;
    for (; row < rows_with_room(width, count); row++, rows += span, values += width)
        for (Size v = 0; v < span; v++) ((Vector *)values)[v] = rows[v];
    for (; row < count; row++, rows += span, values += width) memcpy(values, rows, width * sizeof(float));
}

void add_cross(const Strip *left, Size n_left, StripList right, Size n_right, Vector *restrict sums) {
    for (Size a = 0; a < n_left; a++) {
        Vector held[VECTORS];
        for (int v = 0; v < VECTORS; v++) held[v] = left[a].vectors[v];
        for (Size b = 0; b < n_right; b++) {
            Vector sum = held[0] * right[b]->vectors[0];
            for (int v = 1; v < VECTORS; v++) sum += held[v] * right[b]->vectors[v];
            *sums++ += sum;
        }
    }
}

void combine(const float *factors, Size n_results, StripList strips, Size n_strips, Strip *results) {
    for (Size a = 0; a < n_results; a++) {
        Vector sums[VECTORS] = {0};
        for (Size b = 0; b < n_strips; b++, factors++)
            for (int v = 0; v < VECTORS; v++) sums[v] += *factors * strips[b]->vectors[v];
        for (int v = 0; v < VECTORS; v++) results[a].vectors[v] = sums[v];
    }
}

Sums new_sums(Call *call, Size count) {
    return (Sums){zeroed_scratch(call, count, sizeof(Vector)), zeroed_scratch(call, count, sizeof(double)),
                  count};
}

void settle(Sums sums, Size done, Size n) {
    if (done % TERMS_IN_A_PART && done < n) return;
    for (Size i = 0; i < sums.count; i++) {
        sums.totals[i] += lane_sum(sums.recent[i]);
        sums.recent[i] = (Vector){0};
    }
}
