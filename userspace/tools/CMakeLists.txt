# SPDX-License-Identifier: GPL-2.0-only
lp55_library(cli
    SOURCES cli/command_line.cpp cli/console.cpp cli/help.cpp cli/losses.cpp
        cli/pattern_arguments.cpp cli/program_arguments.cpp cli/subcommand.cpp
    USES lp55::board lp55::formats lp55::patterns Boost::program_options
        nlohmann_json::nlohmann_json)
set_source_files_properties(cli/command_line.cpp PROPERTIES
    COMPILE_DEFINITIONS LP55_VERSION="${PROJECT_VERSION}")
lp55_library(device_cli SOURCES cli/device_arguments.cpp USES lp55::cli lp55::host)
lp55_library(sim_summary SOURCES lp55sim/summary.cpp USES lp55::check lp55::cli)

# These two are libraries, so that they can be run on fakes with no FUSE and no kernel.
lp55_library(load_command
    SOURCES lp55load/command.cpp lp55load/report.cpp
    USES lp55::check lp55::device_cli)
lp55_library(ctl_command
    SOURCES lp55ctl/command.cpp lp55ctl/debug.cpp lp55ctl/inspect.cpp lp55ctl/job.cpp
        lp55ctl/measure.cpp lp55ctl/status_report.cpp lp55ctl/steer.cpp
    USES lp55::conformance lp55::device_cli)

lp55_command(lp55load COMPONENT tools SUMMARY "load programs into an LP55xx LED chip"
    SOURCES lp55load/main.cpp
    USES lp55::load_command)
lp55_command(lp55ctl COMPONENT tools SUMMARY "look at and steer an LP55xx LED chip"
    SOURCES lp55ctl/main.cpp
    USES lp55::ctl_command)
lp55_command(lp55cc COMPONENT tools SUMMARY "compile LED patterns for an LP55xx chip"
    SOURCES lp55cc.cpp
    USES lp55::cli lp55::pattern_value)
lp55_command(lp55asm COMPONENT tools SUMMARY "assemble, disassemble and convert LP55xx programs"
    SOURCES lp55asm.cpp
    USES lp55::cli)
lp55_command(lp55sim COMPONENT sim SUMMARY "simulate, check and draw LP55xx programs"
    SOURCES lp55sim/main.cpp lp55sim/pace.cpp lp55sim/setup.cpp
    USES lp55::preview lp55::sim_summary)

if(LP55_DBUS)
    add_subdirectory(lp55d)
    add_subdirectory(lp55pattern)
endif()
if(LP55_PIXELS)
    add_subdirectory(ledplay)
endif()
