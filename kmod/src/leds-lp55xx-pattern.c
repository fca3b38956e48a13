// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turning the pattern trigger's tuples into an LP5523 program
 *
 * Times are in ticks of 1/2048 s. A ramp moves by one count at each step, and a
 * wait is a ramp of one step that does not move. Any other instruction takes one
 * tick, which is taken out of the tuple that it belongs to.
 *
 * Nothing here touches the chip.
 */

#include <linux/errno.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "leds-lp55xx-pattern.h"

#define LP55XX_OP_RAMP_SLOW		0x4000
#define LP55XX_OP_RAMP_DOWN		0x0100
#define LP55XX_OP_SET_PWM		0x4000
#define LP55XX_OP_BRANCH		0xa000
#define LP55XX_OP_END			0xc000

/* A step lasts 1 to 31 ticks, or 1 to 31 slow ticks */
#define LP55XX_STEP_MAX			31U
#define LP55XX_SLOW_TICK		32U
#define LP55XX_LOOP_MAX			64U
#define LP55XX_LEVEL_MAX		255

/* The software trigger changes the brightness this often, and holds it through a shorter fade */
#define LP55XX_FADE_INTERVAL_MS		50
#define LP55XX_FADE_INTERVAL		102U

/* A week, which keeps ticks within 32 bits */
#define LP55XX_TUPLE_MAX_MS		(7 * 24 * 3600 * 1000U)

/**
 * struct lp55xx_compiler - A program in the making
 * @words: Room for LP55XX_PATTERN_WORDS
 * @len: Words emitted, counting those that did not fit
 * @level: The LED's level at this point, or -1 if it is not known
 */
struct lp55xx_compiler {
	u16 *words;
	unsigned int len;
	int level;
};

static void lp55xx_emit(struct lp55xx_compiler *cc, u16 word)
{
	if (cc->len < LP55XX_PATTERN_WORDS)
		cc->words[cc->len] = word;
	cc->len++;
}

/* Run the words from @first on @rounds times. With 1 for @rounds, that is for ever. */
static void lp55xx_emit_loop(struct lp55xx_compiler *cc, unsigned int first, u32 rounds)
{
	lp55xx_emit(cc, LP55XX_OP_BRANCH | (rounds - 1) << 7 | first);
}

/* The longest step that the chip can make within @ticks */
static u32 lp55xx_step_within(u32 ticks)
{
	if (ticks <= LP55XX_STEP_MAX)
		return ticks;

	return min(ticks / LP55XX_SLOW_TICK, LP55XX_STEP_MAX) * LP55XX_SLOW_TICK;
}

static void lp55xx_emit_ramp(struct lp55xx_compiler *cc, u32 step, u32 counts, bool down)
{
	u16 time = step << 9;

	if (step > LP55XX_STEP_MAX)
		time = LP55XX_OP_RAMP_SLOW | step / LP55XX_SLOW_TICK << 9;

	lp55xx_emit(cc, time | (down ? LP55XX_OP_RAMP_DOWN : 0) | counts);
}

/* Wait for @ticks, or for up to @slack less if that saves words. Return what is left out. */
static u32 lp55xx_emit_wait(struct lp55xx_compiler *cc, u32 ticks, u32 slack)
{
	while (ticks > slack) {
		u32 rounds, done = lp55xx_step_within(ticks);
		unsigned int first = cc->len;

		lp55xx_emit_ramp(cc, done, 0, false);

		while ((rounds = min(ticks / (done + 1), LP55XX_LOOP_MAX)) > 1) {
			lp55xx_emit_loop(cc, first, rounds);
			done = rounds * (done + 1);
		}

		ticks -= done;
	}

	return ticks;
}

static u32 lp55xx_emit_level(struct lp55xx_compiler *cc, int level)
{
	if (cc->level == level)
		return 0;

	lp55xx_emit(cc, LP55XX_OP_SET_PWM | level);
	cc->level = level;

	return 1;
}

/* A fade of more than a count in each tick goes in stairs, as it does in software */
static u32 lp55xx_emit_stairs(struct lp55xx_compiler *cc, int target, u32 ticks)
{
	int from = cc->level, stair, stairs = ticks / LP55XX_FADE_INTERVAL + 1;
	u32 each = ticks / stairs;

	for (stair = 1; stair <= stairs; stair++) {
		lp55xx_emit_wait(cc, each - 1, 0);
		lp55xx_emit(cc, LP55XX_OP_SET_PWM | (from + (target - from) * stair / stairs));
	}
	cc->level = target;

	return each * stairs;
}

/*
 * Step times are coarse, so a ramp alone may end much too early. The time that
 * is left over is then spread through the fade, by making it in several equal
 * parts with a wait after each. Return the time taken, which is at most @ticks.
 */
static u32 lp55xx_emit_fade(struct lp55xx_compiler *cc, int target, u32 ticks)
{
	u32 counts = abs(target - cc->level), step = lp55xx_step_within(ticks / counts);
	u32 parts, part_counts, part_ticks, taken = 0;
	bool down = target < cc->level;
	unsigned int first = cc->len;

	if (!step)
		return lp55xx_emit_stairs(cc, target, ticks);

	cc->level = target;

	parts = DIV_ROUND_UP(ticks - counts * step, max(LP55XX_FADE_INTERVAL, ticks / 50));
	part_counts = DIV_ROUND_UP(counts, max(parts, 1U));
	parts = counts / part_counts;

	if (part_counts < counts) {
		part_ticks = mult_frac(ticks, part_counts, counts);
		lp55xx_emit_ramp(cc, step, part_counts, down);
		part_ticks -= lp55xx_emit_wait(cc, part_ticks - part_counts * step - 1,
					       part_ticks / 200);
		if (parts > 1)
			lp55xx_emit_loop(cc, first, parts);
		else
			part_ticks--;

		taken = parts * part_ticks;
		counts -= parts * part_counts;
	}

	if (counts)
		lp55xx_emit_ramp(cc, step, counts, down);

	return taken + counts * step;
}

/* One round of the pattern. Its last tuple leaves a tick for the branch that follows. */
static void lp55xx_emit_round(struct lp55xx_compiler *cc, const struct led_pattern *pattern,
			      u32 len, u32 last)
{
	u32 i;

	cc->level = -1;

	for (i = 0; i <= last && cc->len <= LP55XX_PATTERN_WORDS; i++) {
		u32 ms = pattern[i].delta_t;
		u32 ticks = ms / 125 * 256 + DIV_ROUND_CLOSEST(ms % 125 * 256, 125);
		int next = pattern[(i + 1) % len].brightness;
		u32 slack = ticks / 100;

		if (!ms)
			continue;

		ticks -= lp55xx_emit_level(cc, pattern[i].brightness) + (i == last);
		if (next != cc->level && ms >= LP55XX_FADE_INTERVAL_MS)
			ticks -= lp55xx_emit_fade(cc, next, ticks);

		lp55xx_emit_wait(cc, ticks, slack);
	}
}

/* Loops nest to make large counts, and what they leave over gets a copy of the pattern */
static void lp55xx_emit_rounds(struct lp55xx_compiler *cc, const struct led_pattern *pattern,
			       u32 len, u32 last, u32 repeat)
{
	while (repeat && cc->len <= LP55XX_PATTERN_WORDS) {
		unsigned int first = cc->len;
		u32 rounds, done = 1;

		lp55xx_emit_round(cc, pattern, len, last);

		while ((rounds = min(repeat / done, LP55XX_LOOP_MAX)) > 1) {
			lp55xx_emit_loop(cc, first, rounds);
			done *= rounds;
		}

		repeat -= done;
	}
}

/**
 * lp55xx_compile_pattern - Make a program that plays a pattern as the software trigger does
 * @pattern: The tuples. Each fades to the brightness of the next, and the last to the first.
 * @len: Number of tuples
 * @repeat: How often to play them. Below 1 is for ever.
 * @words: The result, up to LP55XX_PATTERN_WORDS. The first is left for the
 *	   caller to fill with the instruction that maps the LED.
 * @last_level: Set to the brightness at which a finite pattern ends
 *
 * Return: The number of words, -EINVAL if the chip cannot play such a pattern,
 * or -ENOSPC if it is too long.
 */
int lp55xx_compile_pattern(const struct led_pattern *pattern, u32 len, int repeat,
			   u16 *words, u8 *last_level)
{
	struct lp55xx_compiler cc = { .words = words, .len = 1 };
	u32 i, last = len;

	for (i = 0; i < len; i++) {
		if (pattern[i].delta_t > LP55XX_TUPLE_MAX_MS ||
		    !in_range(pattern[i].brightness, 0, LP55XX_LEVEL_MAX + 1))
			return -EINVAL;

		if (pattern[i].delta_t)
			last = i;
	}

	if (len < 2 || last == len)
		return -EINVAL;

	if (repeat < 1) {
		lp55xx_emit_round(&cc, pattern, len, last);
		lp55xx_emit_loop(&cc, 1, 1);
	} else {
		lp55xx_emit_rounds(&cc, pattern, len, last, repeat);

		/* As in software, a last tuple of no duration shows unless it ends a hold */
		if (last + 1 < len && pattern[len - 1].brightness != pattern[len - 2].brightness)
			lp55xx_emit_level(&cc, pattern[len - 1].brightness);

		lp55xx_emit(&cc, LP55XX_OP_END);
	}

	*last_level = cc.level;

	return cc.len > LP55XX_PATTERN_WORDS ? -ENOSPC : cc.len;
}
