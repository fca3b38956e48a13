# SPDX-License-Identifier: GPL-2.0-only
lp55_library(formats
    SOURCES binary.cpp c_array.cpp formats.cpp language.cpp listing.cpp sysfs_strings.cpp
    USES lp55::assembler lp55::compiler)
