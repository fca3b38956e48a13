/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * LP55xx engine programs: parsing, and what they need of the program memory
 */

#ifndef _LEDS_LP55XX_PROGRAM_H
#define _LEDS_LP55XX_PROGRAM_H

#include <linux/ctype.h>
#include <linux/types.h>

#define LP55XX_NUM_ENGINES		3
#define LP55XX_MEMORY_WORDS		96

/*
 * The fixed layout, which programs may rely on: a slot for each engine's code,
 * then a slot for each engine's LED row. Engines are numbered from 0 here.
 */
#define LP55XX_SLOT_WORDS		16
#define LP55XX_FIXED_BASE(engine)	((engine) * LP55XX_SLOT_WORDS)
#define LP55XX_FIXED_ROW(engine)	LP55XX_FIXED_BASE(LP55XX_NUM_ENGINES + (engine))

#define LP55XX_OP_MUX_MAP_NEXT		0x9d80
#define LP55XX_OP_END_INTERRUPT		0xd800

/* Instructions whose operand is an absolute address */
#define LP55XX_OP_MUX_MAP_START		0x9c00
#define LP55XX_OP_MUX_LD_END		0x9c80
#define LP55XX_OP_MUX_LD_START		0x9e00
#define LP55XX_OP_MUX_LD_ADDR		0x9f00
#define LP55XX_OP_MUX_MAP_ADDR		0x9f80

/**
 * struct lp55xx_program - An engine's program and what it needs
 * @words: Instructions and tables, then zeros. Zero means "go to start".
 * @code: The words that the engine can come to execute
 * @len: Words given by the user
 * @size: Words needed: @len, and any zeros after them that are reached or named
 * @engine: The engine for whose fixed slot the table addresses were written
 * @entry: The word at which the engine starts. Only an image has one but 0.
 * @first_step: The first instruction that steps through a table, if there is one
 * @is_image: @words is a picture of the whole memory, so it cannot be moved
 * @runs_off: The last word of @size is there only to make the program repeat
 * @reads_row: Maps the engine's LED row
 * @needs_table: Steps through a table whose bounds it has not set itself
 * @moves_table: Changes the engine's table registers
 * @strays: May step to rows that it does not name, which may be anywhere
 * @borrows: Names words outside itself and its row, as only the fixed layout allows
 */
struct lp55xx_program {
	u16 words[LP55XX_MEMORY_WORDS];
	DECLARE_BITMAP(code, LP55XX_MEMORY_WORDS);
	unsigned int len;
	unsigned int size;
	unsigned int engine;
	unsigned int entry;
	unsigned int first_step;
	bool is_image;
	bool runs_off;
	bool reads_row;
	bool needs_table;
	bool moves_table;
	bool strays;
	bool borrows;
};

static inline bool lp55xx_is_blank(char c)
{
	return !c || isspace(c);
}

int lp55xx_parse_program(const char *text, size_t size, u16 *words, size_t max_words);
int lp55xx_program_init(struct lp55xx_program *prog, const u16 *words, unsigned int len,
			unsigned int engine);
void lp55xx_program_init_image(struct lp55xx_program *prog, const u16 *words, unsigned int len,
			       unsigned int entry);
u16 lp55xx_program_word(const struct lp55xx_program *prog, unsigned int offset,
			unsigned int base, unsigned int row);

#endif /* _LEDS_LP55XX_PROGRAM_H */
