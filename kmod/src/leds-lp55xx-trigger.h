/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lending the LP55xx's engines to the pattern trigger
 */

#ifndef _LEDS_LP55XX_TRIGGER_H
#define _LEDS_LP55XX_TRIGGER_H

#include <linux/leds.h>
#include <linux/types.h>

struct lp55xx_chip;
struct lp55xx_led;

/* This needs chip->lock */
int lp55xx_reclaim_engines(struct lp55xx_chip *chip);

/* These take it */
int lp55xx_pattern_set(struct lp55xx_led *led, const struct led_pattern *pattern, u32 len,
		       int repeat);
int lp55xx_pattern_clear(struct lp55xx_led *led);
int lp55xx_pattern_is_playing(struct lp55xx_led *led);

#endif /* _LEDS_LP55XX_TRIGGER_H */
