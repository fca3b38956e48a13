# SPDX-License-Identifier: GPL-2.0-only
lp55_library(program
    SOURCES engine_program.cpp flow.cpp hex.cpp image.cpp layout.cpp placement.cpp program_set.cpp
    USES lp55::base lp55::isa)
