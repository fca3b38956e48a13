# SPDX-License-Identifier: GPL-2.0-only
lp55_library(scenes
    SOURCES animation.cpp canvas.cpp colours.cpp command_lines.cpp epx.cpp epx_file.cpp font.cpp
        image.cpp json.cpp life.cpp lightspot.cpp properties.cpp rows.cpp sampling.cpp scene.cpp
        scroller.cpp sequencer.cpp stack.cpp stage.cpp text.cpp torch.cpp view.cpp view_layout.cpp
        view_properties.cpp views.cpp
    USES lp55::images)
target_link_libraries(lp55_scenes PRIVATE PkgConfig::JSONCPP)

if(NOT LP55_SANITIZE)
    # At -O2, GCC 12 leaves a loop of unknown length unvectorised, as it does a square root that
    # may have to set errno.
    set_source_files_properties(lightspot.cpp rows.cpp sampling.cpp
        PROPERTIES COMPILE_OPTIONS "-O3;-fno-math-errno")
endif()
