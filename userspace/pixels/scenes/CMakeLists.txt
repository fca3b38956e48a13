# SPDX-License-Identifier: GPL-2.0-only
pkg_check_modules(JSONCPP REQUIRED IMPORTED_TARGET jsoncpp)

lp55_library(scenes
    SOURCES animation.cpp canvas.cpp colours.cpp command_lines.cpp epx.cpp epx_file.cpp font.cpp
        image.cpp json.cpp life.cpp lightspot.cpp properties.cpp sampling.cpp scene.cpp scroller.cpp
        sequencer.cpp stack.cpp stage.cpp text.cpp torch.cpp view.cpp view_properties.cpp views.cpp
    USES lp55::pictures)
target_link_libraries(lp55_scenes PRIVATE PkgConfig::JSONCPP)

if(NOT LP55_SANITIZE)
    # At -O2, GCC 12 leaves a loop of unknown length unvectorised.
    set_source_files_properties(sampling.cpp stack.cpp view.cpp PROPERTIES COMPILE_OPTIONS -O3)
endif()
