/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Turning the pattern trigger's tuples into an LP5523 program
 */

#ifndef _LEDS_LP55XX_PATTERN_H
#define _LEDS_LP55XX_PATTERN_H

#include <linux/leds.h>
#include <linux/types.h>

#include "leds-lp55xx-program.h"

int lp55xx_compile_pattern(const struct led_pattern *pattern, u32 len, int repeat,
			   unsigned int channel, u16 *words);

#endif /* _LEDS_LP55XX_PATTERN_H */
