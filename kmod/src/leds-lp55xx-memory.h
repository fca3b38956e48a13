/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * LP55xx program memory that the engines share
 *
 * All of these but lp55xx_memory_init() need chip->lock. Engines are numbered
 * from 0, and a set of engines has a bit for each.
 */

#ifndef _LEDS_LP55XX_MEMORY_H
#define _LEDS_LP55XX_MEMORY_H

#include <linux/sysfs.h>
#include <linux/types.h>

#include "leds-lp55xx-layout.h"

struct lp55xx_chip;

int lp55xx_memory_init(struct lp55xx_chip *chip);
void lp55xx_memory_release(struct lp55xx_chip *chip, unsigned long engines);
int lp55xx_memory_load(struct lp55xx_chip *chip, unsigned long engines,
		       const struct lp55xx_program *prog);
int lp55xx_memory_assign(struct lp55xx_chip *chip, unsigned long engines,
			 const struct lp55xx_program *prog);
int lp55xx_memory_set_leds(struct lp55xx_chip *chip, unsigned int engine, u16 leds);
int lp55xx_memory_run(struct lp55xx_chip *chip, unsigned long engines);
void lp55xx_memory_set_aside(struct lp55xx_chip *chip, unsigned int engine);
void lp55xx_memory_restore(struct lp55xx_chip *chip, unsigned int engine);
const struct lp55xx_program *lp55xx_memory_program(struct lp55xx_chip *chip, unsigned int engine);
int lp55xx_memory_place(struct lp55xx_chip *chip, unsigned int engine, struct lp55xx_place *place);

extern const struct attribute_group lp55xx_image_group;

#endif /* _LEDS_LP55XX_MEMORY_H */
