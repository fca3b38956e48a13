# SPDX-License-Identifier: GPL-2.0-only
lp55_library(direct
    SOURCES chip_registers.cpp currents.cpp direct_device.cpp direct_loader.cpp engine_control.cpp
        register_map.cpp resident_programs.cpp sensors.cpp
    USES lp55::bus lp55::device)
