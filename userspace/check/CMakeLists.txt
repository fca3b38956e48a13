# SPDX-License-Identifier: GPL-2.0-only
lp55_library(check
    SOURCES check.cpp code_checks.cpp current.cpp inspector.cpp periods.cpp
    USES lp55::board lp55::sim)
