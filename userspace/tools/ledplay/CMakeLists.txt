# SPDX-License-Identifier: GPL-2.0-only
lp55_library(ledplay_command
    SOURCES command.cpp outputs.cpp subject.cpp
    USES lp55::chains lp55::device_cli lp55::matrix_cli lp55::pictures lp55::strips)
lp55_command(ledplay SOURCES main.cpp USES lp55::ledplay_command)
