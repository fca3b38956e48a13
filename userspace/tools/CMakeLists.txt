# SPDX-License-Identifier: GPL-2.0-only
lp55_library(cli
    SOURCES cli/command_line.cpp cli/console.cpp cli/program_arguments.cpp
    USES lp55::board lp55::formats Boost::program_options)
target_compile_definitions(lp55_cli PRIVATE LP55_VERSION="${PROJECT_VERSION}")

# A library, so that lp55fake can run it where there is no FUSE.
lp55_library(load_command
    SOURCES lp55load/command.cpp lp55load/report.cpp
    USES lp55::check lp55::cli lp55::device nlohmann_json::nlohmann_json)
lp55_command(lp55load SOURCES lp55load/main.cpp USES lp55::load_command)

lp55_command(lp55asm SOURCES lp55asm.cpp USES lp55::cli)

lp55_command(lp55sim
    SOURCES lp55sim/main.cpp lp55sim/setup.cpp lp55sim/summary.cpp
    USES lp55::check lp55::cli lp55::preview nlohmann_json::nlohmann_json)
