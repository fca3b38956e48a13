# SPDX-License-Identifier: GPL-2.0-only
lp55_library(recording
    SOURCES compare.cpp csv.cpp fit.cpp parts.cpp period.cpp recompile.cpp record.cpp recording.cpp
        script.cpp timeline.cpp
    USES lp55::formats)
