// SPDX-License-Identifier: GPL-2.0-only
/*
 * LP55xx attributes for loading a whole memory image, and for reading back
 */

#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/device.h>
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

static int lp55xx_read_pages(struct lp55xx_chip *chip, u16 *words)
{
	unsigned int at;
	int ret;

	for (at = 0; at < LP55XX_MEMORY_WORDS; at += LP55XX_WORDS_PER_PAGE) {
		ret = lp55xx_select_page(chip, at / LP55XX_WORDS_PER_PAGE);
		if (ret)
			return ret;

		ret = lp55xx_read_page(chip, words + at);
		if (ret)
			return ret;
	}

	return 0;
}

/* The memory is open only while an engine is in LOAD. A disabled one can lend itself to that. */
static int lp55xx_read_memory(struct lp55xx_chip *chip, u16 *words)
{
	int loading, disabled, restored, ret;
	unsigned long lent;

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading)
		return loading < 0 ? loading : lp55xx_read_pages(chip, words);

	disabled = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_DISABLED);
	if (disabled <= 0)
		return disabled ?: -EBUSY;

	lent = BIT(__ffs(disabled));
	ret = lp55xx_enter_load(chip, lent);
	if (!ret)
		ret = lp55xx_read_pages(chip, words);

	/* An engine left in LOAD would hold up the others for good */
	restored = lp55xx_set_engines_mode(chip, lent, LP55XX_ENGINE_DISABLED);
	if (restored)
		lp55xx_set_engines_mode(chip, lent, LP55XX_ENGINE_DISABLED);

	return ret ?: restored;
}

static ssize_t program_memory_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	u16 words[LP55XX_MEMORY_WORDS];
	int i, ret, pos = 0;

	guard(mutex)(&chip->lock);

	ret = lp55xx_read_memory(chip, words);
	if (ret)
		return ret;

	for (i = 0; i < LP55XX_MEMORY_WORDS; i++)
		pos += sysfs_emit_at(buf, pos, "%04x", words[i]);

	return pos + sysfs_emit_at(buf, pos, "\n");
}

static ssize_t program_memory_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t len)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	u16 words[LP55XX_MEMORY_WORDS];
	struct lp55xx_program image;
	int count, loading, ret;

	count = lp55xx_parse_program(buf, len, words, LP55XX_MEMORY_WORDS);
	if (count <= 0)
		return count ?: -EINVAL;

	guard(mutex)(&chip->lock);

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading <= 0)
		return loading ?: -EINVAL;

	lp55xx_program_init_image(&image, words, count, 0);
	ret = lp55xx_memory_load(chip, loading, &image);

	return ret ?: len;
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

static ssize_t engine_start_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t len)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	unsigned int start, engine = attr_to_engine(attr);
	const struct lp55xx_program *old;
	struct lp55xx_program image;
	int loading, ret;

	if (kstrtouint(buf, 0, &start))
		return -EINVAL;

	guard(mutex)(&chip->lock);

	loading = lp55xx_engines_in_mode(chip, LP55XX_ENGINE_LOAD);
	if (loading < 0)
		return loading;

	old = lp55xx_memory_program(chip, engine);
	if (!(loading & BIT(engine)) || !old || !old->is_image || start >= old->len)
		return -EINVAL;

	lp55xx_program_init_image(&image, old->words, old->len, start);
	ret = lp55xx_memory_assign(chip, BIT(engine), &image);

	return ret ?: len;
}

static ssize_t engine_row_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lp55xx_chip *chip = dev_to_lp55xx_chip(dev);
	int row;

	guard(mutex)(&chip->lock);

	row = lp55xx_memory_row(chip, attr_to_engine(attr));
	if (row < 0)
		return row;

	return row == LP55XX_NO_ROW ? sysfs_emit(buf, "none\n") : sysfs_emit(buf, "%d\n", row);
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

static struct attribute *lp55xx_image_attrs[] = {
	&dev_attr_program_memory.attr,
	&lp55xx_engine1_start.dev_attr.attr,
	&lp55xx_engine2_start.dev_attr.attr,
	&lp55xx_engine3_start.dev_attr.attr,
	&lp55xx_engine1_row.dev_attr.attr,
	&lp55xx_engine2_row.dev_attr.attr,
	&lp55xx_engine3_row.dev_attr.attr,
	NULL
};

const struct attribute_group lp55xx_image_group = {
	.attrs = lp55xx_image_attrs,
};
