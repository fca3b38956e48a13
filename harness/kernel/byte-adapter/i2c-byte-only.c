// SPDX-License-Identifier: GPL-2.0-only
/*
 * An I2C adapter that can do no more than SMBus byte data, in front of a better one. It is for
 * testing what a driver does on such hardware.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/version.h>

static int byte_only_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			      char read_write, u8 command, int size, union i2c_smbus_data *data)
{
	if (size != I2C_SMBUS_BYTE_DATA)
		return -EOPNOTSUPP;

	return i2c_smbus_xfer(i2c_get_adapdata(adapter), address, flags, read_write, command, size,
			      data);
}

static u32 byte_only_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_BYTE_DATA;
}

static const struct i2c_algorithm byte_only_algorithm = {
	.smbus_xfer = byte_only_transfer,
	.functionality = byte_only_functionality,
};

static int byte_only_probe(struct i2c_client *client)
{
	struct i2c_adapter *adapter = devm_kzalloc(&client->dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	strscpy(adapter->name, "byte-only", sizeof(adapter->name));
	adapter->owner = THIS_MODULE;
	adapter->algo = &byte_only_algorithm;
	adapter->dev.parent = &client->dev;
	adapter->dev.of_node = client->dev.of_node;
	i2c_set_adapdata(adapter, client->adapter);

	return devm_i2c_add_adapter(&client->dev, adapter);
}

static const struct of_device_id byte_only_matches[] = {
	{ .compatible = "lp55kit,byte-only-i2c" },
	{ }
};

static struct i2c_driver byte_only_driver = {
	.driver = {
		.name = "byte-only",
		.of_match_table = byte_only_matches,
	},
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
	.probe_new = byte_only_probe,
#else
	.probe = byte_only_probe,
#endif
};
module_i2c_driver(byte_only_driver);

MODULE_DESCRIPTION("I2C adapter that transfers single bytes only");
MODULE_LICENSE("GPL");
