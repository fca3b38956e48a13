# SPDX-License-Identifier: GPL-2.0-only
lp55_library(outputs
    SOURCES file_output.cpp gif_output.cpp lp55_output.cpp terminal_output.cpp
    USES lp55::device lp55::pixels)
target_link_libraries(lp55_outputs PRIVATE GIF::GIF PNG::PNG)
