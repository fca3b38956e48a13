# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pixels
    SOURCES clip.cpp curve.cpp frame.cpp player.cpp power.cpp raw_show.cpp resize.cpp shows.cpp
    USES lp55::base)
add_subdirectory(chains)
add_subdirectory(strips)
add_subdirectory(matrix)
add_subdirectory(images)
add_subdirectory(outputs)
add_subdirectory(scenes)
