# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pattern_command
    SOURCES command.cpp daemon_commands.cpp edit_commands.cpp view_commands.cpp
    USES lp55::device_cli lp55::pattern_editor lp55::pattern_value lp55::preview_reports
        lp55::service)
lp55_command(lp55pattern ALIAS mceledpattern
    COMPONENT daemon SUMMARY "view, check and edit the LED patterns in mce.ini"
    SOURCES main.cpp
    USES lp55::pattern_command)
