# SPDX-License-Identifier: GPL-2.0-only
lp55_library(isa SOURCES chip.cpp instruction.cpp led.cpp)
