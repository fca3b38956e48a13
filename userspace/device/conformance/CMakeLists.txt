# SPDX-License-Identifier: GPL-2.0-only
lp55_library(conformance
    SOURCES conformance.cpp instructions.cpp lab.cpp modes.cpp registers.cpp timing.cpp
        violations.cpp
    USES lp55::board lp55::bus)
