/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sharing the LP5523's program memory out among its engines
 */

#ifndef _LEDS_LP55XX_LAYOUT_H
#define _LEDS_LP55XX_LAYOUT_H

#include <linux/types.h>

#include "leds-lp55xx-program.h"

#define LP55XX_NO_ROW		LP55XX_MEMORY_WORDS

/**
 * enum lp55xx_claim - An engine's hold on memory
 * @LP55XX_CLAIM_NONE: Its memory is free for the others
 * @LP55XX_CLAIM_MOVABLE: It needs a place, but any will do
 * @LP55XX_CLAIM_RUNNING: It must stay where it is
 */
enum lp55xx_claim {
	LP55XX_CLAIM_NONE,
	LP55XX_CLAIM_MOVABLE,
	LP55XX_CLAIM_RUNNING,
};

/**
 * struct lp55xx_place - Where an engine's program stands
 * @base: Address of its first word
 * @size: Number of words
 * @row: Address of the LED row, or LP55XX_NO_ROW
 */
struct lp55xx_place {
	unsigned int base;
	unsigned int size;
	unsigned int row;
};

/**
 * struct lp55xx_tenant - An engine as a user of memory
 * @program: Its program. May be NULL if it has no claim.
 * @claim: What it needs
 * @place: Given if it is running, and found if it is movable
 * @leds: The value of its LED row
 */
struct lp55xx_tenant {
	const struct lp55xx_program *program;
	enum lp55xx_claim claim;
	struct lp55xx_place place;
	u16 leds;
};

/**
 * struct lp55xx_layout - The use of the whole memory
 * @tenants: One for each engine
 * @is_fixed: Found by planning: everything is at its fixed address
 */
struct lp55xx_layout {
	struct lp55xx_tenant tenants[LP55XX_NUM_ENGINES];
	bool is_fixed;
};

int lp55xx_layout_plan(struct lp55xx_layout *layout);
unsigned int lp55xx_layout_table(const struct lp55xx_layout *layout, unsigned int engine);
int lp55xx_layout_scratch(const struct lp55xx_layout *layout, unsigned int engine);
void lp55xx_layout_render(const struct lp55xx_layout *layout, u16 *words, unsigned long *used);

#endif /* _LEDS_LP55XX_LAYOUT_H */
