# SPDX-License-Identifier: GPL-2.0-only
lp55_library(cli
    SOURCES cli/board_arguments.cpp cli/command_line.cpp cli/console.cpp cli/help.cpp cli/losses.cpp
        cli/option_hints.cpp cli/option_parser.cpp cli/pattern_arguments.cpp cli/program_arguments.cpp
        cli/subcommand.cpp
    USES lp55::board lp55::formats lp55::mce lp55::json)
set_source_files_properties(cli/command_line.cpp PROPERTIES
    COMPILE_DEFINITIONS LP55_VERSION="${PROJECT_VERSION}")
lp55_library(device_cli SOURCES cli/device_arguments.cpp USES lp55::cli lp55::host)

# These two are libraries, so that they can be run on fakes with no FUSE and no kernel.
lp55_library(load_command
    SOURCES lp55load/command.cpp
    USES lp55::device_cli lp55::device_reports)
lp55_library(ctl_command
    SOURCES lp55ctl/command.cpp lp55ctl/control.cpp lp55ctl/debug.cpp lp55ctl/inspect.cpp lp55ctl/job.cpp
        lp55ctl/measure.cpp
    USES lp55::conformance lp55::device_cli lp55::device_reports)

lp55_command(lp55load COMPONENT tools SUMMARY "load programs into an LP55xx LED chip"
    SOURCES lp55load/main.cpp
    USES lp55::load_command)
lp55_command(lp55ctl COMPONENT tools SUMMARY "inspect and control an LP55xx LED chip"
    SOURCES lp55ctl/main.cpp
    USES lp55::ctl_command)
lp55_command(lp55cc COMPONENT tools SUMMARY "compile LED patterns for an LP55xx chip"
    SOURCES lp55cc.cpp cli/recording_arguments.cpp
    USES lp55::cli lp55::pattern_value lp55::program_reports lp55::recording)
lp55_command(lp55asm COMPONENT tools SUMMARY "assemble, disassemble and convert LP55xx programs"
    SOURCES lp55asm.cpp
    USES lp55::cli)
lp55_command(lp55sim COMPONENT sim SUMMARY "simulate, check and draw LP55xx programs"
    SOURCES lp55sim.cpp
    USES lp55::cli lp55::preview_reports)

if(LP55_EDITOR)
    lp55_command(lp55edit COMPONENT editor SUMMARY "design LP55xx LED patterns in a web browser"
        SOURCES lp55edit.cpp
        USES lp55::device_cli lp55::editor)
endif()
if(LP55_DBUS)
    add_subdirectory(lp55d)
    add_subdirectory(lp55pattern)
endif()
if(LP55_PIXELS)
    add_subdirectory(ledplay)
endif()
