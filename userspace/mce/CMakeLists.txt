# SPDX-License-Identifier: GPL-2.0-only
lp55_library(mce
    SOURCES config.cpp key_file.cpp lone_pattern.cpp pattern.cpp spelling.cpp
    USES lp55::board lp55::program)
lp55_library(pattern_check
    SOURCES check.cpp raw_lines.cpp simulation_budget.cpp
    USES lp55::check lp55::mce)
