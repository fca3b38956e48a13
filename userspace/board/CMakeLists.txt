# SPDX-License-Identifier: GPL-2.0-only
lp55_library(board
    SOURCES board.cpp current_limit.cpp known_boards.cpp named_chip.cpp
    USES lp55::base lp55::isa)
