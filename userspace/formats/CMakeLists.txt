# SPDX-License-Identifier: GPL-2.0-only
lp55_library(formats
    SOURCES binary.cpp c_array.cpp embedded.cpp formats.cpp language.cpp listing.cpp
        listing_writer.cpp program_input.cpp sysfs_strings.cpp unrecognised.cpp
        code/declaration.cpp code/finder.cpp code/guesses.cpp code/literal.cpp code/preprocessor.cpp
        code/snippet.cpp code/tokens.cpp
    USES lp55::assembler lp55::compiler)
