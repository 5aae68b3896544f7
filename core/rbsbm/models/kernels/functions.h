/* exp and ln in single precision, without branches or calls, so that a loop over them is vectorised. */
#pragma once

#include "vectors.h"

#define LN_2 0.6931471805599453

typedef union {
    float number;
    uint32_t bits;
} Float;

/* For x from -87 to 87: 2^power times a Taylor series of what is left. */
INLINE float quick_exp(float x) {
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest whole number in the lowest bits */
    const float ln_2_high = 0x1.62ep-1f, ln_2_low = LN_2 - 0x1.62ep-1; /* power * ln_2_high is exact */
    Float rounded = {x * (float)(1 / LN_2) + rounder};
    float power = rounded.number - rounder, r = x - power * ln_2_high - power * ln_2_low;
    float square = r * r, tail = 1.f / 24 + r * (1.f / 120) + square * (1.f / 720);
    float series = 1 + (r + square * (0.5f + r * (1.f / 6) + square * tail)); /* in pairs, which overlap */
    return series * (Float){.bits = (rounded.bits + 127) << 23}.number;
}

/* Of 2^power times a rest between √½ and √2, by the series of artanh. 0 gives about -88. */
INLINE float quick_log(float x) {
    uint32_t bits = (Float){x}.bits;
    int32_t power = (int32_t)(bits - (Float){0.70710678f}.bits) >> 23;
    float rest = (Float){.bits = bits - ((uint32_t)power << 23)}.number;
    float s = (rest - 1) / (rest + 1), z = s * s;
    float square = z * z, tail = 2.f / 5 + z * (2.f / 7) + square * (2.f / 9);
    return power * (float)LN_2 + s * (2 + z * (2.f / 3) + square * tail);
}
