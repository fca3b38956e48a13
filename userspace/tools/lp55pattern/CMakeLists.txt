# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pattern_command
    SOURCES command.cpp daemon_commands.cpp edit_commands.cpp view_commands.cpp
    USES lp55::device_cli lp55::patterns)
lp55_command(lp55pattern SOURCES main.cpp USES lp55::pattern_command)
