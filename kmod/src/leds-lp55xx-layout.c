// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sharing the LP5523's program memory out among its engines
 *
 * Short programs keep the fixed layout. Otherwise programs are packed from the
 * bottom and LED rows from the top, which leaves the free words in one piece.
 *
 * Nothing here touches the chip.
 */

#include <linux/array_size.h>
#include <linux/bitmap.h>
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "leds-lp55xx-layout.h"

/* A row has a bit for each output, and bit 15 for the GPO pin */
#define LP55XX_NOT_IN_A_ROW	GENMASK(14, 9)

static bool lp55xx_take(unsigned long *used, unsigned int base, unsigned int size)
{
	if (base + size > LP55XX_MEMORY_WORDS ||
	    find_next_bit(used, base + size, base) < base + size)
		return false;

	bitmap_set(used, base, size);

	return true;
}

static bool lp55xx_anyone_borrows(const struct lp55xx_layout *layout)
{
	unsigned int i;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++)
		if (layout->tenants[i].claim && layout->tenants[i].program->borrows)
			return true;

	return false;
}

static bool lp55xx_anyone_strays(const struct lp55xx_layout *layout)
{
	unsigned int i;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++)
		if (layout->tenants[i].claim && layout->tenants[i].program->strays)
			return true;

	return false;
}

static struct lp55xx_place lp55xx_fixed_place(const struct lp55xx_program *prog)
{
	struct lp55xx_place place = {
		.base = LP55XX_FIXED_BASE(prog->engine),
		.size = prog->size,
		.row = prog->reads_row ? LP55XX_FIXED_ROW(prog->engine) : LP55XX_NO_ROW,
	};

	return place;
}

static bool lp55xx_place_fixed(struct lp55xx_layout *layout)
{
	DECLARE_BITMAP(used, LP55XX_MEMORY_WORDS) = { };
	unsigned int i;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		struct lp55xx_tenant *tenant = &layout->tenants[i];
		struct lp55xx_place place;

		if (!tenant->claim)
			continue;

		if (tenant->program->len > LP55XX_SLOT_WORDS || tenant->program->is_image)
			return false;

		place = lp55xx_fixed_place(tenant->program);
		if (tenant->claim == LP55XX_CLAIM_RUNNING &&
		    (tenant->place.base != place.base || tenant->place.row != place.row))
			return false;

		if (!lp55xx_take(used, place.base, place.size) ||
		    (place.row != LP55XX_NO_ROW && !lp55xx_take(used, place.row, 1)))
			return false;

		tenant->place = place;
	}

	return true;
}

static void lp55xx_mark_running(const struct lp55xx_layout *layout, unsigned long *used)
{
	unsigned int i;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		const struct lp55xx_place *place = &layout->tenants[i].place;

		if (layout->tenants[i].claim != LP55XX_CLAIM_RUNNING)
			continue;

		bitmap_set(used, place->base, place->size);
		if (place->row != LP55XX_NO_ROW)
			__set_bit(place->row, used);
	}
}

/* An image stands at address 0, and several engines can run the same one */
static bool lp55xx_place_image(struct lp55xx_layout *layout, unsigned long *used)
{
	const struct lp55xx_program *image = NULL;
	unsigned int i, held = 0, needed = 0;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		struct lp55xx_tenant *tenant = &layout->tenants[i];
		const struct lp55xx_program *prog = tenant->program;

		if (!tenant->claim || !prog->is_image)
			continue;

		if (image && memcmp(image->words, prog->words, sizeof(prog->words)))
			return false;

		image = prog;
		tenant->place.base = 0;
		tenant->place.size = prog->size;
		needed = max(needed, prog->size);
		if (tenant->claim == LP55XX_CLAIM_RUNNING)
			held = max(held, prog->size);
	}

	return lp55xx_take(used, held, needed - held);
}

static bool lp55xx_is_movable(const struct lp55xx_tenant *tenant)
{
	return tenant->claim == LP55XX_CLAIM_MOVABLE && !tenant->program->is_image;
}

/* After the last word of memory an engine goes to its start, so a program there needs no jump */
static bool lp55xx_place_at_top(struct lp55xx_tenant *tenant, unsigned long *used)
{
	struct lp55xx_place *place = &tenant->place;

	if (!lp55xx_is_movable(tenant) || !tenant->program->runs_off)
		return false;

	place->size = tenant->program->size - 1;
	place->base = LP55XX_MEMORY_WORDS - place->size;

	return lp55xx_take(used, place->base, place->size);
}

static bool lp55xx_place_lowest(struct lp55xx_tenant *tenant, unsigned long *used)
{
	struct lp55xx_place *place = &tenant->place;

	place->size = tenant->program->size;
	place->base = bitmap_find_next_zero_area(used, LP55XX_MEMORY_WORDS, 0, place->size, 0);

	return lp55xx_take(used, place->base, place->size);
}

static bool lp55xx_place_row(struct lp55xx_tenant *tenant, unsigned long *used)
{
	unsigned int row = LP55XX_MEMORY_WORDS;

	tenant->place.row = LP55XX_NO_ROW;
	if (!tenant->program->reads_row)
		return true;

	while (row--) {
		if (lp55xx_take(used, row, 1)) {
			tenant->place.row = row;
			return true;
		}
	}

	return false;
}

static bool lp55xx_pack_in_order(struct lp55xx_layout *layout, const u8 *order, bool first_at_top)
{
	DECLARE_BITMAP(used, LP55XX_MEMORY_WORDS) = { };
	struct lp55xx_tenant *tenants = layout->tenants;
	unsigned int i;

	lp55xx_mark_running(layout, used);

	if (!lp55xx_place_image(layout, used))
		return false;

	if (first_at_top && !lp55xx_place_at_top(&tenants[order[0]], used))
		return false;

	for (i = first_at_top; i < LP55XX_NUM_ENGINES; i++)
		if (lp55xx_is_movable(&tenants[order[i]]) &&
		    !lp55xx_place_lowest(&tenants[order[i]], used))
			return false;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++)
		if (tenants[i].claim == LP55XX_CLAIM_MOVABLE &&
		    !lp55xx_place_row(&tenants[i], used))
			return false;

	return true;
}

/* If the programs fit at all, then first fit finds a way for one of their orders */
static bool lp55xx_pack(struct lp55xx_layout *layout, bool first_at_top)
{
	static const u8 orders[][LP55XX_NUM_ENGINES] = {
		{ 0, 1, 2 }, { 0, 2, 1 }, { 1, 0, 2 }, { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(orders); i++)
		if (lp55xx_pack_in_order(layout, orders[i], first_at_top))
			return true;

	return false;
}

static bool lp55xx_place_all(struct lp55xx_layout *layout)
{
	layout->is_fixed = lp55xx_place_fixed(layout);
	if (layout->is_fixed)
		return true;

	if (lp55xx_anyone_borrows(layout))
		return false;

	return lp55xx_pack(layout, false) || lp55xx_pack(layout, true);
}

/**
 * lp55xx_layout_plan - Find a place for every movable tenant
 * @layout: The tenants. After a failure its contents are of no use.
 *
 * Return: 0, -EBUSY if they would fit only by moving a running program, or
 * -ENOSPC if they do not fit at all.
 */
int lp55xx_layout_plan(struct lp55xx_layout *layout)
{
	unsigned int i;

	if (lp55xx_place_all(layout))
		return 0;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++)
		if (layout->tenants[i].claim == LP55XX_CLAIM_RUNNING)
			layout->tenants[i].claim = LP55XX_CLAIM_MOVABLE;

	return lp55xx_place_all(layout) ? -EBUSY : -ENOSPC;
}

/**
 * lp55xx_layout_table - Find what an engine's table registers must hold when it starts
 * @layout: A layout that has been planned
 * @engine: A tenant with a claim, whose program needs a table
 *
 * Return: The address for the table's start, end and pointer.
 */
unsigned int lp55xx_layout_table(const struct lp55xx_layout *layout, unsigned int engine)
{
	const struct lp55xx_tenant *tenant = &layout->tenants[engine];

	if (tenant->program->reads_row)
		return tenant->place.row;
	if (layout->is_fixed)
		return LP55XX_FIXED_ROW(engine);

	/* An image is written for a chip that has been reset */
	if (tenant->program->is_image)
		return 0;

	/* The table wraps only at its bounds, so put those where none of its rows can be */
	return tenant->place.base + tenant->program->first_step;
}

static bool lp55xx_running_engine_executes(const struct lp55xx_layout *layout, unsigned int at)
{
	unsigned int i;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		const struct lp55xx_tenant *tenant = &layout->tenants[i];

		if (tenant->claim == LP55XX_CLAIM_RUNNING && test_bit(at, tenant->program->code))
			return true;
	}

	return false;
}

/**
 * lp55xx_layout_scratch - Find a word that can be overwritten while the other engines run
 * @layout: A layout that has been planned
 * @engine: The movable tenant that needs the word
 *
 * Return: Its address, or -EBUSY if the running engines may need every word.
 */
int lp55xx_layout_scratch(const struct lp55xx_layout *layout, unsigned int engine)
{
	const struct lp55xx_program *prog = layout->tenants[engine].program;
	unsigned int at = layout->tenants[engine].place.base + prog->entry;
	DECLARE_BITMAP(used, LP55XX_MEMORY_WORDS) = { };

	lp55xx_mark_running(layout, used);

	if (test_bit(at, used))
		at = bitmap_find_next_zero_area(used, LP55XX_MEMORY_WORDS, 0, 1, 0);
	if (at < LP55XX_MEMORY_WORDS)
		return at;

	/* The engine shares an image. Take an instruction of its own that cannot be a row too. */
	for_each_set_bit(at, prog->code, prog->len)
		if (prog->words[at] & LP55XX_NOT_IN_A_ROW &&
		    !lp55xx_running_engine_executes(layout, at))
			return at;

	return -EBUSY;
}

static void lp55xx_render_program(const struct lp55xx_program *prog, struct lp55xx_place place,
				  u16 *words)
{
	unsigned int i;

	for (i = 0; i < place.size; i++)
		words[place.base + i] = lp55xx_program_word(prog, i, place.base, place.row);
}

/* What probe leaves in the slot of an engine */
static void lp55xx_render_probe(unsigned int engine, u16 *slot)
{
	slot[0] = LP55XX_OP_MUX_MAP_START | LP55XX_FIXED_ROW(engine);
	slot[1] = LP55XX_OP_MUX_LD_END | LP55XX_FIXED_ROW(engine);
	slot[2] = LP55XX_OP_MUX_MAP_NEXT;
	slot[3] = LP55XX_OP_END_INTERRUPT;
}

/* A program that reads words outside itself expects to find all of the fixed layout */
static void lp55xx_render_fixed(const struct lp55xx_layout *layout, u16 *words)
{
	unsigned int i;

	memset(words, 0, LP55XX_MEMORY_WORDS * sizeof(*words));

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		const struct lp55xx_program *prog = layout->tenants[i].program;

		if (prog && prog->size <= LP55XX_SLOT_WORDS && !prog->is_image)
			lp55xx_render_program(prog, lp55xx_fixed_place(prog), words);
		else if (!prog)
			lp55xx_render_probe(i, words + LP55XX_FIXED_BASE(i));

		words[LP55XX_FIXED_ROW(i)] = layout->tenants[i].leds;
	}
}

/**
 * lp55xx_layout_render - Work out what the memory must hold
 * @layout: A layout that has been planned
 * @words: The result, LP55XX_MEMORY_WORDS long
 * @used: Set to which of @words matter. The others are left as they were.
 */
void lp55xx_layout_render(const struct lp55xx_layout *layout, u16 *words, unsigned long *used)
{
	unsigned int i;

	bitmap_zero(used, LP55XX_MEMORY_WORDS);

	if (layout->is_fixed && (lp55xx_anyone_borrows(layout) || lp55xx_anyone_strays(layout))) {
		lp55xx_render_fixed(layout, words);
		bitmap_set(used, 0, LP55XX_MEMORY_WORDS);
	}

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		const struct lp55xx_tenant *tenant = &layout->tenants[i];

		if (!tenant->claim)
			continue;

		lp55xx_render_program(tenant->program, tenant->place, words);
		bitmap_set(used, tenant->place.base, tenant->place.size);

		if (tenant->place.row != LP55XX_NO_ROW) {
			words[tenant->place.row] = tenant->leds;
			__set_bit(tenant->place.row, used);
		}
	}
}
