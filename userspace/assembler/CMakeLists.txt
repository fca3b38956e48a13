# SPDX-License-Identifier: GPL-2.0-only
lp55_library(assembler
    SOURCES assembler.cpp disassembler.cpp expression.cpp mnemonics.cpp operands.cpp resemblance.cpp
        scanner.cpp statement.cpp timing.cpp
    USES lp55::board lp55::program)
