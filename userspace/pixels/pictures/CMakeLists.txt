# SPDX-License-Identifier: GPL-2.0-only
find_package(GIF REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
lp55_library(pictures
    SOURCES gif_output.cpp image_file.cpp file_output.cpp lp55_output.cpp terminal_output.cpp
    USES lp55::pixels lp55::device)
target_link_libraries(lp55_pictures PRIVATE GIF::GIF JPEG::JPEG PNG::PNG)
