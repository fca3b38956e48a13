// SPDX-License-Identifier: GPL-2.0-only
/*
 * LP55xx engine programs: parsing, and what they need of the program memory
 *
 * Nothing here touches the chip.
 */

#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/hex.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "leds-lp55xx-program.h"

#define LP55XX_ADDRESS			GENMASK(6, 0)
#define LP55XX_BRANCH_COUNT		GENMASK(12, 7)
#define LP55XX_BRANCH_VAR_STEP		GENMASK(8, 2)
#define LP55XX_JUMP_SKIP		GENMASK(8, 4)

#define LP55XX_IS_RST(word)		(!(word))
#define LP55XX_IS_BRANCH_VAR(word)	(((word) & 0xfe00) == 0x8600)
#define LP55XX_IS_JUMP(word)		(((word) & 0xf800) == 0x8800)
#define LP55XX_IS_TABLE_STEP(word)	(((word) & 0xffbe) == 0x9d80)
#define LP55XX_IS_BRANCH(word)		(((word) & 0xe000) == 0xa000)
#define LP55XX_IS_END(word)		(((word) & 0xe7ff) == 0xc000)

/**
 * lp55xx_parse_program - Turn hex text into instruction words
 * @text: Two digits for each byte, high byte first. Blanks may stand between
 *	  bytes, and a digit that stands alone is a byte.
 * @size: Length of @text, which need not be terminated
 * @words: The result, padded with zeros to @max_words
 * @max_words: Size of @words
 *
 * Return: The number of words, -EINVAL if @text is malformed, or -ENOSPC if it
 * holds more than @max_words.
 */
int lp55xx_parse_program(const char *text, size_t size, u16 *words, size_t max_words)
{
	size_t pos, bytes = 0;

	memset(words, 0, max_words * sizeof(*words));

	for (pos = 0; pos < size; pos++) {
		int byte, low;

		if (lp55xx_is_blank(text[pos]))
			continue;

		byte = hex_to_bin(text[pos]);
		if (byte < 0)
			return -EINVAL;

		if (pos + 1 < size && !lp55xx_is_blank(text[pos + 1])) {
			low = hex_to_bin(text[++pos]);
			if (low < 0)
				return -EINVAL;

			byte = byte << 4 | low;
		} else if (pos && !lp55xx_is_blank(text[pos - 1])) {
			return -EINVAL;
		}

		if (bytes / 2 < max_words)
			words[bytes / 2] |= bytes % 2 ? byte : byte << 8;
		bytes++;
	}

	if (bytes % 2)
		return -EINVAL;

	return bytes / 2 > max_words ? -ENOSPC : bytes / 2;
}

static bool lp55xx_sets_table_start(u16 word)
{
	return (word & ~LP55XX_ADDRESS) == LP55XX_OP_MUX_MAP_START ||
	       (word & ~LP55XX_ADDRESS) == LP55XX_OP_MUX_LD_START;
}

static bool lp55xx_sets_table_end(u16 word)
{
	return (word & ~LP55XX_ADDRESS) == LP55XX_OP_MUX_LD_END;
}

static bool lp55xx_sets_table_pointer(u16 word)
{
	switch (word & ~LP55XX_ADDRESS) {
	case LP55XX_OP_MUX_MAP_START:
	case LP55XX_OP_MUX_LD_START:
	case LP55XX_OP_MUX_LD_ADDR:
	case LP55XX_OP_MUX_MAP_ADDR:
		return true;
	default:
		return false;
	}
}

static bool lp55xx_has_address(u16 word)
{
	return lp55xx_sets_table_end(word) || lp55xx_sets_table_pointer(word);
}

static bool lp55xx_falls_through(u16 word)
{
	if (LP55XX_IS_BRANCH(word))
		return FIELD_GET(LP55XX_BRANCH_COUNT, word);

	return !LP55XX_IS_RST(word) && !LP55XX_IS_END(word);
}

/* Where the instruction at @at can jump to. One that cannot jump is its own target. */
static unsigned int lp55xx_jump_target(const struct lp55xx_program *prog, unsigned int at)
{
	u16 word = prog->words[at];

	if (LP55XX_IS_BRANCH(word))
		return prog->entry + FIELD_GET(LP55XX_ADDRESS, word);
	if (LP55XX_IS_BRANCH_VAR(word))
		return prog->entry + FIELD_GET(LP55XX_BRANCH_VAR_STEP, word);
	if (LP55XX_IS_JUMP(word))
		return at + 1 + FIELD_GET(LP55XX_JUMP_SKIP, word);

	return at;
}

/* Find the words that can be executed, or with @stop those up to the first that it matches */
static void lp55xx_trace(const struct lp55xx_program *prog, unsigned long *reached,
			 bool (*stop)(u16 word))
{
	DECLARE_BITMAP(todo, LP55XX_MEMORY_WORDS) = { };
	unsigned int at = prog->entry, target;

	bitmap_zero(reached, LP55XX_MEMORY_WORDS);

	while (at < LP55XX_MEMORY_WORDS) {
		__set_bit(at, reached);

		if (!stop || !stop(prog->words[at])) {
			target = lp55xx_jump_target(prog, at);
			if (target < LP55XX_MEMORY_WORDS)
				__set_bit(target, todo);
			if (lp55xx_falls_through(prog->words[at]) && at + 1 < LP55XX_MEMORY_WORDS)
				__set_bit(at + 1, todo);
		}

		at = find_next_andnot_bit(todo, reached, LP55XX_MEMORY_WORDS, 0);
	}
}

/* Whether the program can step through its table before any instruction that @sets matches */
static bool lp55xx_steps_before(const struct lp55xx_program *prog, bool (*sets)(u16 word))
{
	DECLARE_BITMAP(reached, LP55XX_MEMORY_WORDS);
	unsigned int at;

	lp55xx_trace(prog, reached, sets);

	for_each_set_bit(at, reached, LP55XX_MEMORY_WORDS)
		if (LP55XX_IS_TABLE_STEP(prog->words[at]))
			return true;

	return false;
}

/* Whether @address means one of the program's own words, or the zeros that fill its slot */
static bool lp55xx_is_own_address(const struct lp55xx_program *prog, unsigned int address)
{
	if (prog->is_image)
		return true;

	return in_range(address, LP55XX_FIXED_BASE(prog->engine),
			max_t(unsigned int, prog->len, LP55XX_SLOT_WORDS));
}

static void lp55xx_note_address(struct lp55xx_program *prog, unsigned int address)
{
	prog->moves_table = true;

	if (lp55xx_is_own_address(prog, address))
		prog->size = max(prog->size, address - LP55XX_FIXED_BASE(prog->engine) + 1);
	else if (address == LP55XX_FIXED_ROW(prog->engine))
		prog->reads_row = true;
	else
		prog->borrows = true;
}

/* Whether the program has one table, and no address that it names is outside of that */
static bool lp55xx_table_is_closed(const struct lp55xx_program *prog)
{
	unsigned int at, lowest = LP55XX_ADDRESS, highest = 0, start = 0, end = LP55XX_ADDRESS;

	for_each_set_bit(at, prog->code, prog->len) {
		u16 word = prog->words[at];
		unsigned int address = FIELD_GET(LP55XX_ADDRESS, word);

		if (!lp55xx_has_address(word))
			continue;

		lowest = min(lowest, address);
		highest = max(highest, address);
		if (lp55xx_sets_table_start(word))
			start = max(start, address);
		if (lp55xx_sets_table_end(word))
			end = min(end, address);
	}

	return !prog->needs_table && start == lowest && end == highest &&
	       lp55xx_is_own_address(prog, start) == lp55xx_is_own_address(prog, end);
}

static void lp55xx_analyse(struct lp55xx_program *prog, const u16 *words, unsigned int len)
{
	unsigned int at, last;
	bool steps = false;

	memcpy(prog->words, words, len * sizeof(*words));
	prog->len = len;
	prog->size = max(len, 1U);

	lp55xx_trace(prog, prog->code, NULL);

	for_each_set_bit(at, prog->code, len) {
		u16 word = prog->words[at];

		prog->size = max(prog->size, lp55xx_jump_target(prog, at) + 1);

		if (!steps && LP55XX_IS_TABLE_STEP(word)) {
			prog->first_step = at;
			steps = true;
		}

		if (lp55xx_has_address(word))
			lp55xx_note_address(prog, FIELD_GET(LP55XX_ADDRESS, word));
	}

	prog->reads_row |= !prog->is_image && lp55xx_steps_before(prog, lp55xx_sets_table_pointer);
	prog->needs_table = lp55xx_steps_before(prog, lp55xx_sets_table_start) ||
			    lp55xx_steps_before(prog, lp55xx_sets_table_end);
	prog->strays = steps && prog->moves_table && !lp55xx_table_is_closed(prog);

	last = prog->size - 1;
	prog->runs_off = last < len && test_bit(last, prog->code) &&
			 lp55xx_falls_through(prog->words[last]);
	prog->size += prog->runs_off;
}

/**
 * lp55xx_program_init - Work out what a program needs
 * @prog: The result
 * @words: The program, written as if it were to stand in @engine's fixed slot
 * @len: Number of @words, at most LP55XX_MEMORY_WORDS
 * @engine: 0 to 2
 *
 * Return: 0, or -EINVAL if it is too long for the fixed layout but relies on it.
 */
int lp55xx_program_init(struct lp55xx_program *prog, const u16 *words, unsigned int len,
			unsigned int engine)
{
	memset(prog, 0, sizeof(*prog));
	prog->engine = engine;
	lp55xx_analyse(prog, words, len);

	return prog->borrows && len > LP55XX_SLOT_WORDS ? -EINVAL : 0;
}

/**
 * lp55xx_program_init_image - Work out what an engine needs of a memory image
 * @prog: The result
 * @words: The image, from address 0
 * @len: Number of @words, at most LP55XX_MEMORY_WORDS
 * @entry: The engine's start address, below @len
 */
void lp55xx_program_init_image(struct lp55xx_program *prog, const u16 *words, unsigned int len,
			       unsigned int entry)
{
	memset(prog, 0, sizeof(*prog));
	prog->is_image = true;
	prog->entry = entry;
	lp55xx_analyse(prog, words, len);

	prog->size = min_t(unsigned int, prog->size, LP55XX_MEMORY_WORDS);
}

/**
 * lp55xx_program_word - Get a word of a program, as it must be in memory
 * @prog: The program
 * @offset: Which word
 * @base: Address of the program's first word
 * @row: Address of the engine's LED row
 *
 * Branches count from the engine's start, so only table addresses need adjusting.
 *
 * Return: The word.
 */
u16 lp55xx_program_word(const struct lp55xx_program *prog, unsigned int offset,
			unsigned int base, unsigned int row)
{
	u16 word = prog->words[offset];
	unsigned int address = FIELD_GET(LP55XX_ADDRESS, word);

	if (!test_bit(offset, prog->code) || !lp55xx_has_address(word))
		return word;

	if (lp55xx_is_own_address(prog, address))
		address = address - LP55XX_FIXED_BASE(prog->engine) + base;
	else if (address == LP55XX_FIXED_ROW(prog->engine))
		address = row;

	return (word & ~LP55XX_ADDRESS) | address;
}
