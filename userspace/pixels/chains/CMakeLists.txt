# SPDX-License-Identifier: GPL-2.0-only
lp55_library(chains SOURCES led_type.cpp USES lp55::pixels)
