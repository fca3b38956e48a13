/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel's headers as the driver's parser, planner and pattern compiler use. */
#pragma once

#include <ctype.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;

struct led_pattern {
    u32 delta_t;
    int brightness;
};

#define BITS_PER_LONG (8 * sizeof(long))
#define DECLARE_BITMAP(name, bits) unsigned long name[((bits) + BITS_PER_LONG - 1) / BITS_PER_LONG]

static inline bool test_bit(size_t bit, const unsigned long* map) {
    return map[bit / BITS_PER_LONG] >> bit % BITS_PER_LONG & 1;
}

#ifndef __cplusplus

#undef isspace
#define isspace(c) (isspace)((unsigned char)(c))

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define GENMASK(high, low) ((2U << (high)) - (1U << (low)))
#define FIELD_GET(mask, value) (((value) & (mask)) >> __builtin_ctz(mask))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))
#define DIV_ROUND_CLOSEST(n, d) (((n) + (d) / 2) / (d))
#define mult_frac(x, n, d) ((x) / (d) * (n) + (x) % (d) * (n) / (d))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define min_t(type, a, b) ((type)(a) < (type)(b) ? (type)(a) : (type)(b))
#define in_range(value, start, length) ((unsigned int)(value) - (start) < (length))

#define for_each_set_bit(bit, map, size)                                                           \
    for ((bit) = 0; ((bit) = find_next_bit(map, size, bit)) < (size); (bit)++)

static inline int hex_to_bin(unsigned char c) {
    return isdigit(c) ? c - '0' : isxdigit(c) ? tolower(c) - 'a' + 10 : -1;
}

static inline void __set_bit(size_t bit, unsigned long* map) {
    map[bit / BITS_PER_LONG] |= 1UL << bit % BITS_PER_LONG;
}

static inline void bitmap_zero(unsigned long* map, size_t size) {
    for (size_t bit = 0; bit < size; bit += BITS_PER_LONG)
        map[bit / BITS_PER_LONG] = 0;
}

static inline void bitmap_set(unsigned long* map, size_t start, size_t count) {
    while (count--)
        __set_bit(start++, map);
}

static inline size_t find_next_bit(const unsigned long* map, size_t size, size_t bit) {
    while (bit < size && !test_bit(bit, map))
        bit++;
    return bit < size ? bit : size;
}

static inline size_t find_next_andnot_bit(const unsigned long* map, const unsigned long* without,
                                          size_t size, size_t bit) {
    while ((bit = find_next_bit(map, size, bit)) < size && test_bit(bit, without))
        bit++;
    return bit;
}

static inline size_t bitmap_find_next_zero_area(const unsigned long* map, size_t size, size_t start,
                                                size_t count, size_t align_mask) {
    while (start + count <= size &&
           ((start & align_mask) || find_next_bit(map, start + count, start) < start + count))
        start++;
    return start + count <= size ? start : size + 1;
}

#endif
