# SPDX-License-Identifier: GPL-2.0-only
lp55_library(base
    SOURCES characters.cpp clock.cpp diagnostic.cpp error.cpp file.cpp process.cpp source.cpp
        strings.cpp unfinished_files.cpp values.cpp
    USES ${fmt_library})
