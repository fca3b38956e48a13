/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Turning the pattern trigger's tuples into an LP5523 program
 */

#ifndef _LEDS_LP55XX_PATTERN_H
#define _LEDS_LP55XX_PATTERN_H

#include <linux/leds.h>
#include <linux/types.h>

#include "leds-lp55xx-program.h"

#define LP55XX_PATTERN_WORDS	LP55XX_MEMORY_WORDS

int lp55xx_compile_pattern(const struct led_pattern *pattern, u32 len, int repeat,
			   u16 *words, u8 *last_level);

#endif /* _LEDS_LP55XX_PATTERN_H */
