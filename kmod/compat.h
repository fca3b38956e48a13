/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the lp55xx driver of Linux 6.12 needs in order to build for 6.1 to 6.11
 *
 * Stable releases gain helpers at different times, so versions say little. A macro
 * is defined here if it is missing, and a function is always replaced.
 */

#ifndef _LP55XX_COMPAT_H
#define _LP55XX_COMPAT_H

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/leds.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/version.h>

/* These are 6.12's, and their include guards keep the kernel's own out */
#include "compat/dt-bindings/leds/leds-lp55xx.h"
#include "compat/linux/platform_data/leds-lp55xx.h"

/* A board file's platform data would have the layout of the kernel's own header */
#define dev_get_platdata(dev)		((void)(dev), NULL)

#ifndef FIELD_PREP_CONST
#define FIELD_PREP_CONST(mask, val)	((val) << __bf_shf(mask))
#endif

#ifndef in_range
#define in_range(val, start, len)	((u32)(val) - (start) < (len))
#endif

DEFINE_GUARD(lp55xx_device, struct device *, device_lock(_T), device_unlock(_T))
#define class_device_t			class_lp55xx_device_t
#define class_device_constructor	class_lp55xx_device_constructor
#define class_device_destructor		class_lp55xx_device_destructor

#ifndef for_each_available_child_of_node_scoped
DEFINE_FREE(lp55xx_node, struct device_node *, of_node_put(_T))
#define for_each_available_child_of_node_scoped(parent, child)			\
	for (struct device_node *child __free(lp55xx_node) =			\
	     of_get_next_available_child(parent, NULL);				\
	     child; child = of_get_next_available_child(parent, child))
#endif

static inline const struct i2c_device_id *lp55xx_device_id(const struct i2c_client *client)
{
	return i2c_match_id(to_i2c_driver(client->dev.driver)->id_table, client);
}

static inline const void *lp55xx_match_data(struct i2c_client *client)
{
	return device_get_match_data(&client->dev) ?:
	       (const void *)lp55xx_device_id(client)->driver_data;
}

#define i2c_client_get_device_id	lp55xx_device_id
#define i2c_get_match_data		lp55xx_match_data

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define probe				probe_new
#endif

#endif /* _LP55XX_COMPAT_H */
