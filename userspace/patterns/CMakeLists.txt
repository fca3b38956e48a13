# SPDX-License-Identifier: GPL-2.0-only
lp55_library(patterns
    SOURCES config.cpp key_file.cpp pattern.cpp
    USES lp55::board lp55::program)
