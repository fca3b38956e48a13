# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pattern_command
    SOURCES command.cpp daemon_commands.cpp edit_commands.cpp gallery.cpp view_commands.cpp
    USES lp55::device_cli lp55::pattern_check lp55::pattern_editor lp55::pattern_value lp55::preview
        lp55::service lp55::sim_summary)
lp55_command(lp55pattern SOURCES main.cpp USES lp55::pattern_command)
add_custom_command(TARGET lp55pattern POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E create_symlink lp55pattern
        $<TARGET_FILE_DIR:lp55pattern>/mceledpattern)
install(FILES $<TARGET_FILE_DIR:lp55pattern>/mceledpattern TYPE BIN)
