# SPDX-License-Identifier: GPL-2.0-only
lp55_library(bus SOURCES i2c.cpp USES lp55::base)
