// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lending the LP55xx's engines to the pattern trigger
 *
 * A pattern borrows a disabled engine. The end of a loan can be held up by the
 * bus, and nothing tells the driver when a finite pattern has ended. So loans
 * are only marked as over, and lp55xx_settle() ends them.
 */

#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/leds.h>
#include <linux/minmax.h>
#include <linux/mutex.h>

#include "leds-lp55xx-common.h"
#include "leds-lp55xx-memory.h"
#include "leds-lp55xx-pattern.h"
#include "leds-lp55xx-trigger.h"

#define LP55XX_OP_MUX_SEL		0x9d00

/* Four instructions of 488 us */
#define LP55XX_FIRST_LEVEL_US		2000

static struct lp55xx_loan *lp55xx_find_loan(struct lp55xx_led *led)
{
	int i;

	for (i = 0; i < LP55XX_ENGINE_MAX; i++)
		if (led->chip->engines[i].loan.led == led)
			return &led->chip->engines[i].loan;

	return NULL;
}

/* Return the outputs of a multicolor LED, and none for a plain one */
static u16 lp55xx_color_outputs(struct lp55xx_led *led)
{
	u16 outputs = 0;
	int i;

	for (i = 0; i < led->mc_cdev.num_colors; i++)
		outputs |= BIT(led->mc_cdev.subled_info[i].channel);

	return outputs;
}

static int lp55xx_write_level(struct lp55xx_led *led, u8 level)
{
	u8 base = led->chip->cfg->reg_led_pwm_base.addr;
	int i, ret;

	if (!led->mc_cdev.num_colors)
		return lp55xx_write(led->chip, base + led->chan_nr, level);

	for (i = 0; i < led->mc_cdev.num_colors; i++) {
		const struct mc_subled *color = &led->mc_cdev.subled_info[i];
		unsigned int intensity = min_t(unsigned int, color->intensity, U8_MAX);

		ret = lp55xx_write(led->chip, base + color->channel, intensity * level / U8_MAX);
		if (ret)
			return ret;
	}

	return 0;
}

static int lp55xx_write_outputs(struct lp55xx_chip *chip, const struct lp55xx_reg *reg,
				u16 outputs)
{
	return lp55xx_write(chip, reg->addr, outputs >> 8) ?:
	       lp55xx_write(chip, reg->addr + 1, outputs & 0xff);
}

/*
 * With ratiometric dimming, the PWM registers hold a color and one engine scales
 * it. The outputs are switched off, which an engine overrides while it maps them,
 * so that the color does not flash at full brightness when the engine stops.
 */
static int lp55xx_update_ratiometric(struct lp55xx_chip *chip, const struct lp55xx_loan *ending)
{
	const struct lp55xx_device_config *cfg = chip->cfg;
	u16 all = GENMASK(cfg->max_channel - 1, 0), scaled = 0;
	int i;

	for (i = 0; i < LP55XX_ENGINE_MAX; i++) {
		struct lp55xx_loan *loan = &chip->engines[i].loan;

		if (loan->led && loan != ending)
			scaled |= lp55xx_color_outputs(loan->led);
	}

	return lp55xx_write_outputs(chip, &cfg->reg_ratiometric, scaled) ?:
	       lp55xx_write_outputs(chip, &cfg->reg_output_on, all & ~scaled);
}

static int lp55xx_end_loan(struct lp55xx_chip *chip, unsigned int engine)
{
	struct lp55xx_loan *loan = &chip->engines[engine].loan;
	int ret;

	ret = lp55xx_disable_engines(chip, BIT(engine));
	if (ret)
		return ret;

	ret = lp55xx_write_level(loan->led, loan->last_level);
	if (!ret && lp55xx_color_outputs(loan->led))
		ret = lp55xx_update_ratiometric(chip, loan);
	if (ret)
		return ret;

	lp55xx_memory_restore(chip, engine);
	chip->engines[engine].led_mux = loan->own_leds;
	loan->led = NULL;

	return 0;
}

/* Take back the engines whose patterns have been cleared, or have ended */
int lp55xx_reclaim_engines(struct lp55xx_chip *chip)
{
	int i, held, ret;

	for (i = 0; i < LP55XX_ENGINE_MAX; i++) {
		struct lp55xx_loan *loan = &chip->engines[i].loan;

		if (!loan->led)
			continue;

		if (loan->is_finite && !loan->is_over) {
			held = lp55xx_engines_in_exec(chip, LP55XX_EXEC_HOLD);
			if (held < 0)
				return held;

			loan->is_over = held & BIT(i);
		}

		ret = loan->is_over ? lp55xx_end_loan(chip, i) : 0;
		if (ret)
			return ret;
	}

	return 0;
}

static int lp55xx_cancel_loan(struct lp55xx_loan *loan)
{
	loan->is_over = true;
	loan->last_level = 0;

	return lp55xx_settle(loan->led->chip);
}

/* Return the last engine that nobody is using */
static int lp55xx_idle_engine(struct lp55xx_chip *chip)
{
	int loading, idle;

	/* The pattern would stand still until its owner has finished with that engine */
	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading)
		return loading < 0 ? loading : -EBUSY;

	idle = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_DISABLED);
	if (idle < 0)
		return idle;

	idle &= ~chip->loading;

	return idle ? __fls(idle) : -EBUSY;
}

static int lp55xx_start_in_color(struct lp55xx_led *led, unsigned int engine)
{
	struct lp55xx_chip *chip = led->chip;
	int ret;

	ret = lp55xx_load_mux(chip, lp55xx_color_outputs(led), engine + 1);
	if (ret)
		return ret;

	ret = lp55xx_update_ratiometric(chip, NULL);
	if (ret)
		return ret;

	ret = lp55xx_start_engines(chip, BIT(engine));
	if (ret)
		return ret;

	/* Until the engine has set its first level, the color would show in full */
	fsleep(LP55XX_FIRST_LEVEL_US);

	return lp55xx_write_level(led, U8_MAX);
}

static int lp55xx_play(struct lp55xx_led *led, unsigned int engine, u16 *words, unsigned int len)
{
	struct lp55xx_chip *chip = led->chip;
	bool has_color = lp55xx_color_outputs(led);
	int ret;

	if (has_color)
		words[0] = LP55XX_OP_MUX_MAP_NEXT;
	else
		words[0] = LP55XX_OP_MUX_SEL | (led->chan_nr + 1);

	ret = lp55xx_load_words(chip, engine + 1, words, len);
	if (ret)
		return ret;

	if (has_color)
		return lp55xx_start_in_color(led, engine);

	return lp55xx_start_engines(chip, BIT(engine));
}

int lp55xx_pattern_set(struct lp55xx_led *led, const struct led_pattern *pattern, u32 len,
		       int repeat)
{
	struct lp55xx_loan loan = { .led = led, .is_finite = repeat > 0 };
	u16 words[LP55XX_PATTERN_WORDS] = { };
	struct lp55xx_chip *chip = led->chip;
	int count, engine, ret;

	count = lp55xx_compile_pattern(pattern, len, repeat, words, &loan.last_level);
	if (count < 0)
		return count;

	guard(mutex)(&chip->lock);

	engine = lp55xx_settle(chip) ?: lp55xx_idle_engine(chip);
	if (engine < 0)
		return engine;

	lp55xx_memory_set_aside(chip, engine);
	loan.own_leds = chip->engines[engine].led_mux;
	chip->engines[engine].loan = loan;

	ret = lp55xx_play(led, engine, words, count);
	if (ret)
		lp55xx_cancel_loan(&chip->engines[engine].loan);

	return ret;
}

/* Stop the LED's pattern, if it has one, and turn the LED off */
int lp55xx_pattern_clear(struct lp55xx_led *led)
{
	struct lp55xx_loan *loan;

	guard(mutex)(&led->chip->lock);

	loan = lp55xx_find_loan(led);

	return loan ? lp55xx_cancel_loan(loan) : lp55xx_write_level(led, 0);
}

/* Return 1 if an engine has the LED, 0 if the brightness is the caller's to set, or an error */
int lp55xx_pattern_is_playing(struct lp55xx_led *led)
{
	guard(mutex)(&led->chip->lock);

	if (!lp55xx_find_loan(led))
		return 0;

	return lp55xx_settle(led->chip) ?: !!lp55xx_find_loan(led);
}
