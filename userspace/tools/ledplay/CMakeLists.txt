# SPDX-License-Identifier: GPL-2.0-only
lp55_library(ledplay_command
    SOURCES command.cpp infinity60_command.cpp matrix_cli.cpp outputs.cpp subject.cpp
    USES lp55::chains lp55::device_cli lp55::matrix lp55::outputs lp55::scenes lp55::strips)
lp55_command(ledplay COMPONENT ledplay SUMMARY "play scenes on LED strips and matrices"
    SOURCES main.cpp
    USES lp55::ledplay_command)
