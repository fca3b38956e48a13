# SPDX-License-Identifier: GPL-2.0-only
lp55_library(device
    SOURCES device.cpp diagnosis.cpp discovery.cpp sysfs.cpp sysfs_chip.cpp sysfs_currents.cpp
        sysfs_device.cpp sysfs_engines.cpp sysfs_firmware.cpp sysfs_loader.cpp sysfs_messages.cpp
        sysfs_slots.cpp verify.cpp warnings.cpp
    USES lp55::board lp55::program)
