# SPDX-License-Identifier: GPL-2.0-only
lp55_library(preview
    SOURCES bins.cpp colour.cpp csv.cpp live.cpp strip_chart.cpp svg.cpp vcd.cpp
    USES lp55::board lp55::sim)

if(LP55_GIF)
    target_sources(lp55_preview PRIVATE gif.cpp)
    target_link_libraries(lp55_preview PRIVATE GIF::GIF)
    target_compile_definitions(lp55_preview PUBLIC LP55_HAS_GIF)
endif()
