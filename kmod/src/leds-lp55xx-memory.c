// SPDX-License-Identifier: GPL-2.0-only
/*
 * LP55xx program memory that the engines share
 *
 * The driver keeps each engine's program, and a copy of what the chip holds.
 * Every change is planned first, so that one that cannot be made changes
 * nothing, and then the chip is brought into line with the plan. Whatever a
 * failed transfer leaves in doubt is written again before an engine starts.
 */

#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/iopoll.h>
#include <linux/leds.h>
#include <linux/minmax.h>

#include "leds-lp55xx-common.h"
#include "leds-lp55xx-memory.h"

/* An instruction takes 16 cycles of the 32 kHz clock */
#define LP55XX_INSTRUCTION_US		500
#define LP55XX_INSTRUCTION_TIMEOUT_US	20000

/**
 * struct lp55xx_resident - An engine's program, and the engine's registers that locate it
 * @program: Valid if the engine is in &lp55xx_memory.loaded
 * @place: Where @program was last put
 * @start: The start address register, or LP55XX_UNKNOWN
 * @table: The address in all three table registers, or LP55XX_UNKNOWN
 * @set_aside: The engine's own program, while the engine is lent
 * @has_own: Whether there is one
 */
struct lp55xx_resident {
	struct lp55xx_program program;
	struct lp55xx_place place;
	int start;
	int table;
	struct lp55xx_program set_aside;
	bool has_own;
};

/**
 * struct lp55xx_memory - The state of the shared memory
 * @residents: One for each engine
 * @loaded: The engines that have a program
 * @fresh: The engines given their program since they entered LOAD. The others
 *	   in LOAD may be about to get a new one, so they claim no memory yet.
 * @words: What the chip holds
 * @known: Which of @words can be trusted
 */
struct lp55xx_memory {
	struct lp55xx_resident residents[LP55XX_NUM_ENGINES];
	unsigned long loaded;
	unsigned long fresh;
	u16 words[LP55XX_MEMORY_WORDS];
	DECLARE_BITMAP(known, LP55XX_MEMORY_WORDS);
};

/* To be called when the chip driver has set the fixed layout up */
int lp55xx_memory_init(struct lp55xx_chip *chip)
{
	unsigned int i;

	chip->memory = devm_kzalloc(&chip->cl->dev, sizeof(*chip->memory), GFP_KERNEL);
	if (!chip->memory)
		return -ENOMEM;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		chip->memory->residents[i].start = LP55XX_FIXED_BASE(i);
		chip->memory->residents[i].table = LP55XX_FIXED_ROW(i);
	}

	return 0;
}

/* Describe the present claims on memory. The engines in @starting are about to run. */
static int lp55xx_survey(struct lp55xx_chip *chip, struct lp55xx_layout *layout,
			 unsigned long starting)
{
	struct lp55xx_memory *mem = chip->memory;
	unsigned int i;
	int running, loading;

	running = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_RUN);
	if (running < 0)
		return running;

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading < 0)
		return loading;

	memset(layout, 0, sizeof(*layout));

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		struct lp55xx_tenant *tenant = &layout->tenants[i];

		tenant->leds = chip->engines[i].led_mux;
		if (!(mem->loaded & BIT(i)))
			continue;

		tenant->program = &mem->residents[i].program;
		tenant->place = mem->residents[i].place;

		if (running & BIT(i))
			tenant->claim = LP55XX_CLAIM_RUNNING;
		else if (((mem->fresh & loading) | starting) & BIT(i))
			tenant->claim = LP55XX_CLAIM_MOVABLE;
	}

	return 0;
}

/* Write words that lie within one page */
static int lp55xx_store(struct lp55xx_chip *chip, unsigned int address, const u16 *words,
			unsigned int count)
{
	struct lp55xx_memory *mem = chip->memory;
	int ret;

	bitmap_clear(mem->known, address, count);

	ret = lp55xx_select_page(chip, address / LP55XX_WORDS_PER_PAGE);
	if (ret)
		return ret;

	ret = lp55xx_write_words(chip, address % LP55XX_WORDS_PER_PAGE, words, count);
	if (ret)
		return ret;

	memcpy(mem->words + address, words, count * sizeof(*words));
	bitmap_set(mem->known, address, count);

	return 0;
}

static int lp55xx_store_changes(struct lp55xx_chip *chip, const struct lp55xx_layout *layout)
{
	DECLARE_BITMAP(stale, LP55XX_MEMORY_WORDS);
	struct lp55xx_memory *mem = chip->memory;
	u16 words[LP55XX_MEMORY_WORDS];
	unsigned int at, end;
	int ret;

	lp55xx_layout_render(layout, words, stale);

	for_each_and_bit(at, stale, mem->known, LP55XX_MEMORY_WORDS)
		if (words[at] == mem->words[at])
			__clear_bit(at, stale);

	for (at = find_first_bit(stale, LP55XX_MEMORY_WORDS); at < LP55XX_MEMORY_WORDS;
	     at = find_next_bit(stale, LP55XX_MEMORY_WORDS, end)) {
		end = find_next_zero_bit(stale, round_up(at + 1, LP55XX_WORDS_PER_PAGE), at);

		ret = lp55xx_store(chip, at, words + at, end - at);
		if (ret)
			return ret;
	}

	return 0;
}

static int lp55xx_set_start(struct lp55xx_chip *chip, unsigned int engine, int start)
{
	struct lp55xx_resident *resident = &chip->memory->residents[engine];
	int ret;

	if (resident->start == start)
		return 0;

	ret = lp55xx_write(chip, chip->cfg->reg_prog_start_base.addr + engine, start);
	resident->start = ret ? LP55XX_UNKNOWN : start;

	return ret;
}

/* Let an engine that is in LOAD, and alone in that, carry out its first instruction */
static int lp55xx_execute_once(struct lp55xx_chip *chip, unsigned int engine)
{
	int held, ret;

	ret = lp55xx_set_engines_exec(chip, BIT(engine), LP55XX_EXEC_ONCE);
	if (ret)
		return ret;

	ret = lp55xx_set_engines_mode(chip, BIT(engine), LP55XX_ENGINE_RUN);
	if (ret)
		return ret;

	ret = read_poll_timeout(lp55xx_engines_in_exec, held, held < 0 || held & BIT(engine),
				LP55XX_INSTRUCTION_US, LP55XX_INSTRUCTION_TIMEOUT_US, true,
				chip, LP55XX_EXEC_HOLD);

	return held < 0 ? held : ret;
}

static int lp55xx_execute_table_setup(struct lp55xx_chip *chip, unsigned int engine, int table)
{
	/* None of these maps an LED, which would take it from a running engine */
	static const u16 ops[] = {
		LP55XX_OP_MUX_LD_START, LP55XX_OP_MUX_LD_END, LP55XX_OP_MUX_LD_ADDR,
	};
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(ops); i++) {
		u16 word = ops[i] | table;

		ret = lp55xx_enter_load(chip, BIT(engine));
		if (ret)
			return ret;

		ret = lp55xx_store(chip, chip->memory->residents[engine].start, &word, 1);
		if (ret)
			return ret;

		ret = lp55xx_execute_once(chip, engine);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Give an engine in LOAD a table of one row. The table registers cannot be
 * reached over the bus, so the engine has to set them itself, and no engine
 * moves while another is in LOAD. The word at its start address is overwritten.
 */
static int lp55xx_set_table(struct lp55xx_chip *chip, unsigned int engine, int table)
{
	struct lp55xx_resident *resident = &chip->memory->residents[engine];
	int loading, ret;

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading < 0)
		return loading;

	resident->table = LP55XX_UNKNOWN;

	ret = lp55xx_set_engines_mode(chip, loading & ~BIT(engine), LP55XX_ENGINE_DISABLED);
	if (ret)
		return ret;

	ret = lp55xx_execute_table_setup(chip, engine, table);
	if (ret)
		return ret;

	resident->table = table;

	return lp55xx_enter_load(chip, loading);
}

static int lp55xx_point_engine(struct lp55xx_chip *chip, const struct lp55xx_layout *layout,
			       unsigned int engine)
{
	const struct lp55xx_tenant *tenant = &layout->tenants[engine];
	int table = lp55xx_layout_table(layout, engine);
	int scratch, ret;

	if (tenant->program->needs_table && chip->memory->residents[engine].table != table) {
		scratch = lp55xx_layout_scratch(layout, engine);
		if (scratch < 0)
			return scratch;

		ret = lp55xx_set_start(chip, engine, scratch);
		if (ret)
			return ret;

		ret = lp55xx_set_table(chip, engine, table);
		if (ret)
			return ret;
	}

	return lp55xx_set_start(chip, engine, tenant->place.base + tenant->program->entry);
}

/* Bring the chip into line with a plan. The movable engines must be in LOAD. */
static int lp55xx_apply(struct lp55xx_chip *chip, const struct lp55xx_layout *layout)
{
	unsigned int i;
	int ret;

	for (i = 0; i < LP55XX_NUM_ENGINES; i++) {
		if (layout->tenants[i].claim != LP55XX_CLAIM_MOVABLE)
			continue;

		chip->memory->residents[i].place = layout->tenants[i].place;

		ret = lp55xx_point_engine(chip, layout, i);
		if (ret)
			return ret;
	}

	return lp55xx_store_changes(chip, layout);
}

/* Have a tenant's row written even if it has not changed, in case the chip has lost it */
static void lp55xx_doubt_row(struct lp55xx_memory *mem, const struct lp55xx_tenant *tenant)
{
	if (tenant->claim && tenant->place.row != LP55XX_NO_ROW)
		__clear_bit(tenant->place.row, mem->known);
}

/* Engines are being disabled. They keep their programs, but not their places. */
void lp55xx_memory_release(struct lp55xx_chip *chip, unsigned long engines)
{
	chip->memory->fresh &= ~engines;
}

static int lp55xx_assign(struct lp55xx_chip *chip, unsigned long engines,
			 const struct lp55xx_program *prog, bool rewrite)
{
	struct lp55xx_memory *mem = chip->memory;
	struct lp55xx_layout layout;
	unsigned int i;
	int ret;

	ret = lp55xx_survey(chip, &layout, 0);
	if (ret)
		return ret;

	for_each_set_bit(i, &engines, LP55XX_NUM_ENGINES) {
		layout.tenants[i].program = prog;
		layout.tenants[i].claim = LP55XX_CLAIM_MOVABLE;
	}

	ret = lp55xx_layout_plan(&layout);
	if (ret)
		return ret;

	ret = lp55xx_enter_load(chip, engines);
	if (ret)
		return ret;

	for_each_set_bit(i, &engines, LP55XX_NUM_ENGINES) {
		const struct lp55xx_tenant *tenant = &layout.tenants[i];

		mem->residents[i].program = *prog;
		if (!rewrite)
			continue;

		bitmap_clear(mem->known, tenant->place.base, tenant->place.size);
		lp55xx_doubt_row(mem, tenant);
	}
	mem->loaded |= engines;
	mem->fresh |= engines;

	return lp55xx_apply(chip, &layout);
}

/*
 * Put engines in LOAD and give them a program, unless there is no place for it.
 * Every word is written, so loading a program again repairs it.
 */
int lp55xx_memory_load(struct lp55xx_chip *chip, unsigned long engines,
		       const struct lp55xx_program *prog)
{
	return lp55xx_assign(chip, engines, prog, true);
}

/* The same, but words that the chip already holds are not written */
int lp55xx_memory_assign(struct lp55xx_chip *chip, unsigned long engines,
			 const struct lp55xx_program *prog)
{
	return lp55xx_assign(chip, engines, prog, false);
}

/* Change the LED row of an engine that is in LOAD */
int lp55xx_memory_set_leds(struct lp55xx_chip *chip, unsigned int engine, u16 leds)
{
	struct lp55xx_layout layout;
	int ret;

	ret = lp55xx_survey(chip, &layout, 0);
	if (ret)
		return ret;

	ret = lp55xx_layout_plan(&layout);
	if (ret)
		return ret;

	layout.tenants[engine].leds = leds;
	lp55xx_doubt_row(chip->memory, &layout.tenants[engine]);

	return lp55xx_apply(chip, &layout);
}

static int lp55xx_start(struct lp55xx_chip *chip, unsigned long engines)
{
	struct lp55xx_memory *mem = chip->memory;
	unsigned int i;
	int ret;

	for_each_set_bit(i, &engines, LP55XX_NUM_ENGINES)
		if (mem->residents[i].program.moves_table)
			mem->residents[i].table = LP55XX_UNKNOWN;

	/*
	 * Set the execution state while LOAD still holds all engines. Afterwards
	 * another could end between our read and our write, and be restarted.
	 */
	ret = lp55xx_set_engines_exec(chip, engines, LP55XX_EXEC_RUN);
	if (ret)
		return ret;

	ret = lp55xx_set_engines_mode(chip, engines, LP55XX_ENGINE_RUN);
	if (ret)
		return ret;

	mem->fresh &= ~engines;
	chip->loading &= ~engines;

	return 0;
}

/* Start a set of engines. Those with no program are disabled, and so are all if they do not fit. */
int lp55xx_memory_run(struct lp55xx_chip *chip, unsigned long engines)
{
	unsigned long starting = engines & chip->memory->loaded;
	struct lp55xx_layout layout;
	int ret;

	if (!starting)
		return lp55xx_disable_engines(chip, engines);

	ret = lp55xx_survey(chip, &layout, starting);
	if (ret)
		return ret;

	ret = lp55xx_layout_plan(&layout);
	if (ret) {
		lp55xx_disable_engines(chip, engines);
		return ret;
	}

	ret = lp55xx_enter_load(chip, starting);
	if (ret)
		return ret;

	ret = lp55xx_disable_engines(chip, engines & ~starting);
	if (ret)
		return ret;

	ret = lp55xx_apply(chip, &layout);
	if (ret)
		return ret;

	return lp55xx_start(chip, starting);
}

/* Keep an engine's program while the engine is lent */
void lp55xx_memory_set_aside(struct lp55xx_chip *chip, unsigned int engine)
{
	struct lp55xx_resident *resident = &chip->memory->residents[engine];

	resident->set_aside = resident->program;
	resident->has_own = chip->memory->loaded & BIT(engine);
}

/* Give an engine that has been lent, and is disabled again, its program back */
void lp55xx_memory_restore(struct lp55xx_chip *chip, unsigned int engine)
{
	struct lp55xx_resident *resident = &chip->memory->residents[engine];

	resident->program = resident->set_aside;
	__assign_bit(engine, &chip->memory->loaded, resident->has_own);
}

/* Return an engine's program, or NULL if it has none */
const struct lp55xx_program *lp55xx_memory_program(struct lp55xx_chip *chip, unsigned int engine)
{
	struct lp55xx_memory *mem = chip->memory;

	return mem->loaded & BIT(engine) ? &mem->residents[engine].program : NULL;
}

/* Find where an engine's program and row are. If it holds no memory, the place is empty. */
int lp55xx_memory_place(struct lp55xx_chip *chip, unsigned int engine, struct lp55xx_place *place)
{
	static const struct lp55xx_place nowhere = { .row = LP55XX_NO_ROW };
	struct lp55xx_layout layout;
	int ret;

	ret = lp55xx_survey(chip, &layout, 0);
	if (ret)
		return ret;

	*place = layout.tenants[engine].claim ? layout.tenants[engine].place : nowhere;

	return 0;
}
