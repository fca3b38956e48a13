# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pixels SOURCES curve.cpp frame.cpp player.cpp shows.cpp USES lp55::base)
add_subdirectory(chains)
add_subdirectory(strips)
add_subdirectory(matrix)
add_subdirectory(pictures)
add_subdirectory(scenes)
