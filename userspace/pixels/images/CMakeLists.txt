# SPDX-License-Identifier: GPL-2.0-only
lp55_library(images
    SOURCES apng.cpp clip_builder.cpp exif.cpp gif.cpp image_file.cpp jpeg.cpp png.cpp
    USES lp55::pixels)
target_link_libraries(lp55_images PRIVATE GIF::GIF JPEG::JPEG PNG::PNG)
