# SPDX-License-Identifier: GPL-2.0-only
lp55_library(sim SOURCES execute.cpp machine.cpp trace.cpp USES lp55::isa)
