// SPDX-License-Identifier: GPL-2.0-only
/*
 * LP55xx attributes for loading a whole memory image, and for reading back
 */

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/i2c.h>
#include <linux/kstrtox.h>
#include <linux/leds.h>
#include <linux/sysfs.h>

#include "leds-lp55xx-common.h"
#include "leds-lp55xx-memory.h"

struct lp55xx_engine_attribute {
	struct device_attribute dev_attr;
	unsigned int engine;
};

static struct lp55xx_chip *dev_to_lp55xx_chip(struct device *dev)
{
	struct lp55xx_led *led = i2c_get_clientdata(to_i2c_client(dev));

	return led->chip;
}

static unsigned int attr_to_engine(struct device_attribute *attr)
{
	return container_of(attr, struct lp55xx_engine_attribute, dev_attr)->engine;
}

static int lp55xx_read_runs(struct lp55xx_chip *chip, const unsigned long *wanted, u16 *words)
{
	unsigned int at, end;
	int ret;

	for (at = find_first_bit(wanted, LP55XX_MEMORY_WORDS); at < LP55XX_MEMORY_WORDS;
	     at = find_next_bit(wanted, LP55XX_MEMORY_WORDS, end)) {
		end = find_next_zero_bit(wanted, round_up(at + 1, LP55XX_WORDS_PER_PAGE), at);

		ret = lp55xx_select_page(chip, at / LP55XX_WORDS_PER_PAGE);
		if (ret)
			return ret;

		ret = lp55xx_read_words(chip, at % LP55XX_WORDS_PER_PAGE, words + at, end - at);
		if (ret)
			return ret;
	}

	return 0;
}

/* The memory is open only while an engine is in LOAD. A disabled one can stand in for that. */
static int lp55xx_read_memory(struct lp55xx_chip *chip, const unsigned long *wanted, u16 *words)
{
	int loading, disabled, restored, ret;
	unsigned long spare;

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading)
		return loading < 0 ? loading : lp55xx_read_runs(chip, wanted, words);

	disabled = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_DISABLED);
	if (disabled <= 0)
		return disabled ?: -EBUSY;

	spare = BIT(__ffs(disabled));
	ret = lp55xx_set_engines_mode(chip, spare, LP55XX_ENGINE_LOAD) ?:
	      lp55xx_read_runs(chip, wanted, words);

	chip->to_disable |= spare;
	restored = lp55xx_settle(chip);

	return ret ?: restored;
}

static ssize_t program_memory_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	DECLARE_BITMAP(wanted, LP55XX_MEMORY_WORDS);
	u16 words[LP55XX_MEMORY_WORDS];
	int i, ret, pos = 0;

	bitmap_fill(wanted, LP55XX_MEMORY_WORDS);

	guard(mutex)(&chip->lock);

	ret = lp55xx_settle(chip) ?: lp55xx_read_memory(chip, wanted, words);
	if (ret)
		return ret;

	for (i = 0; i < LP55XX_MEMORY_WORDS; i++)
		pos += sysfs_emit_at(buf, pos, "%04x", words[i]);

	return pos + sysfs_emit_at(buf, pos, "\n");
}

ssize_t lp55xx_show_engine_load(struct device *dev, struct device_attribute *attr, char *buf,
				int nr)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	DECLARE_BITMAP(wanted, LP55XX_MEMORY_WORDS) = { };
	u16 words[LP55XX_MEMORY_WORDS];
	struct lp55xx_place place;
	int i, ret, pos = 0;

	guard(mutex)(&chip->lock);

	ret = lp55xx_settle(chip) ?: lp55xx_memory_place(chip, nr - 1, &place);
	if (ret)
		return ret;

	bitmap_set(wanted, place.base, place.size);
	if (place.row != LP55XX_NO_ROW)
		__set_bit(place.row, wanted);

	ret = place.size ? lp55xx_read_memory(chip, wanted, words) : 0;
	if (ret)
		return ret;

	for (i = 0; i < place.size; i++)
		pos += sysfs_emit_at(buf, pos, "%04x", words[place.base + i]);
	if (place.row != LP55XX_NO_ROW)
		pos += sysfs_emit_at(buf, pos, " %04x", words[place.row]);

	return pos + sysfs_emit_at(buf, pos, "\n");
}
EXPORT_SYMBOL_GPL(lp55xx_show_engine_load);

static int lp55xx_load_image(struct lp55xx_chip *chip, const char *buf, size_t len)
{
	u16 words[LP55XX_MEMORY_WORDS];
	struct lp55xx_program image;
	int count;

	count = lp55xx_parse_program(buf, len, words, LP55XX_MEMORY_WORDS);
	if (count < 0)
		return count;
	if (!count || !chip->loading)
		return -EINVAL;

	lp55xx_program_init_image(&image, words, count, 0);

	return lp55xx_memory_load(chip, chip->loading, &image);
}

static ssize_t program_memory_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t len)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	int ret;

	guard(mutex)(&chip->lock);

	ret = lp55xx_settle(chip) ?: lp55xx_load_image(chip, buf, len);

	return ret ? lp55xx_back_out(chip, ret) : len;
}

static ssize_t engine_start_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	u8 start;
	int ret;

	guard(mutex)(&chip->lock);

	ret = lp55xx_read(chip, chip->cfg->reg_prog_start_base.addr + attr_to_engine(attr), &start);

	return ret ?: sysfs_emit(buf, "%u\n", start);
}

static int lp55xx_change_start(struct lp55xx_chip *chip, unsigned int engine, const char *buf)
{
	const struct lp55xx_program *old = lp55xx_memory_program(chip, engine);
	struct lp55xx_program image;
	unsigned int start;

	if (kstrtouint(buf, 0, &start) || !(chip->loading & BIT(engine)) ||
	    !old || !old->is_image || start >= old->len)
		return -EINVAL;

	lp55xx_program_init_image(&image, old->words, old->len, start);

	return lp55xx_memory_assign(chip, BIT(engine), &image);
}

static ssize_t engine_start_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t len)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	int ret;

	guard(mutex)(&chip->lock);

	ret = lp55xx_settle(chip) ?: lp55xx_change_start(chip, attr_to_engine(attr), buf);

	return ret ? lp55xx_back_out(chip, ret) : len;
}

static ssize_t engine_row_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	struct lp55xx_place place;
	int ret;

	guard(mutex)(&chip->lock);

	ret = lp55xx_memory_place(chip, attr_to_engine(attr), &place);
	if (ret)
		return ret;

	if (place.row == LP55XX_NO_ROW)
		return sysfs_emit(buf, "none\n");

	return sysfs_emit(buf, "%u\n", place.row);
}

static ssize_t engine_ended_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	int running, held, ret;

	guard(mutex)(&chip->lock);

	ret = lp55xx_settle(chip);
	if (ret)
		return ret;

	running = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_RUN);
	if (running < 0)
		return running;

	/* The end instruction holds the engine, and leaves its mode alone */
	held = lp55xx_engines_in_exec(chip, LP55XX_EXEC_HOLD);
	if (held < 0)
		return held;

	return sysfs_emit(buf, "%d\n", !!(running & held & BIT(attr_to_engine(attr))));
}

#define LP55XX_ENGINE_ATTR(nr, name, mode, show, store)				\
static struct lp55xx_engine_attribute lp55xx_engine##nr##_##name = {		\
	.dev_attr = __ATTR(engine##nr##_##name, mode, show, store),		\
	.engine = (nr) - 1,							\
}

/* Reading holds the engines up, so it is not for everyone */
static DEVICE_ATTR_ADMIN_RW(program_memory);
LP55XX_ENGINE_ATTR(1, start, 0644, engine_start_show, engine_start_store);
LP55XX_ENGINE_ATTR(2, start, 0644, engine_start_show, engine_start_store);
LP55XX_ENGINE_ATTR(3, start, 0644, engine_start_show, engine_start_store);
LP55XX_ENGINE_ATTR(1, row, 0444, engine_row_show, NULL);
LP55XX_ENGINE_ATTR(2, row, 0444, engine_row_show, NULL);
LP55XX_ENGINE_ATTR(3, row, 0444, engine_row_show, NULL);
LP55XX_ENGINE_ATTR(1, ended, 0444, engine_ended_show, NULL);
LP55XX_ENGINE_ATTR(2, ended, 0444, engine_ended_show, NULL);
LP55XX_ENGINE_ATTR(3, ended, 0444, engine_ended_show, NULL);

static struct attribute *lp55xx_image_attrs[] = {
	&dev_attr_program_memory.attr,
	&lp55xx_engine1_start.dev_attr.attr,
	&lp55xx_engine2_start.dev_attr.attr,
	&lp55xx_engine3_start.dev_attr.attr,
	&lp55xx_engine1_row.dev_attr.attr,
	&lp55xx_engine2_row.dev_attr.attr,
	&lp55xx_engine3_row.dev_attr.attr,
	&lp55xx_engine1_ended.dev_attr.attr,
	&lp55xx_engine2_ended.dev_attr.attr,
	&lp55xx_engine3_ended.dev_attr.attr,
	NULL
};

const struct attribute_group lp55xx_image_group = {
	.attrs = lp55xx_image_attrs,
};
