# SPDX-License-Identifier: GPL-2.0-only
lp55_library(patterns
    SOURCES config.cpp key_file.cpp pattern.cpp spelling.cpp
    USES lp55::board lp55::program)
lp55_library(pattern_check
    SOURCES allowance.cpp check.cpp raw_lines.cpp
    USES lp55::check lp55::patterns)
