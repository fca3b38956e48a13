# SPDX-License-Identifier: GPL-2.0-only
lp55_library(sim
    SOURCES cycle.cpp execute.cpp machine.cpp run.cpp simulate.cpp trace.cpp
    USES lp55::program)
