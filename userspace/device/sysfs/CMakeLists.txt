# SPDX-License-Identifier: GPL-2.0-only
lp55_library(sysfs
    SOURCES class_devices.cpp currents.cpp discovery.cpp driver_faults.cpp engines.cpp firmware.cpp
        loader.cpp messages.cpp self_test.cpp slots.cpp sysfs.cpp sysfs_chip.cpp sysfs_device.cpp
    USES lp55::device)
