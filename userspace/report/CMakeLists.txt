# SPDX-License-Identifier: GPL-2.0-only
# Several libraries, so that a command links only what it shows.
lp55_library(json SOURCES json.cpp USES lp55::base)
target_link_libraries(lp55_json PRIVATE nlohmann_json::nlohmann_json)

lp55_library(device_reports
    SOURCES load_report.cpp status_report.cpp
    USES lp55::check lp55::device lp55::json)
lp55_library(program_reports
    SOURCES check_report.cpp compile_report.cpp
    USES lp55::check lp55::compiler lp55::json)
lp55_library(preview_reports
    SOURCES gallery.cpp pattern_report.cpp simulation.cpp
    USES lp55::formats lp55::pattern_check lp55::preview lp55::program_reports)
