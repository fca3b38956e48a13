# SPDX-License-Identifier: GPL-2.0-only
find_library(I2C i2c REQUIRED)

lp55_library(bus SOURCES adapter.cpp bus_address.cpp i2c.cpp USES lp55::base)
lp55_library(linux_i2c SOURCES linux_i2c.cpp USES lp55::bus ${I2C})
