# SPDX-License-Identifier: GPL-2.0-only
lp55_library(compiler
    SOURCES arithmetic.cpp arrange.cpp code.cpp compile.cpp emit.cpp engines.cpp fades.cpp
        generate.cpp leds.cpp levels.cpp lexer.cpp meaning.cpp names.cpp parser.cpp registers.cpp
        self_check.cpp share.cpp syntax.cpp values.cpp waits.cpp
    USES lp55::assembler lp55::board lp55::sim)
