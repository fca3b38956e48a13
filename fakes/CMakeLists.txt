# SPDX-License-Identifier: GPL-2.0-only
lp55_library(fake_chips
    SOURCES chips/basic_chip.cpp chips/contrary.cpp chips/deviations.cpp chips/fake_chip.cpp
        chips/is31fl3731.cpp chips/lp5523.cpp chips/lp5523_sensors.cpp chips/relatives.cpp
        chips/violation.cpp bus/fake_bus.cpp bus/timeline.cpp
    USES lp55::board lp55::bus lp55::sim)
target_include_directories(lp55_fake_chips PUBLIC ${PROJECT_SOURCE_DIR})

find_library(FDT fdt REQUIRED)
lp55_library(fake_boards
    SOURCES boards/board_chips.cpp boards/flat_tree.cpp
    USES lp55::fake_chips ${FDT})

add_subdirectory(usb)

# The driver's own code that needs no chip, built against stand-ins for the kernel's headers.
add_library(lp55_kernel_planner STATIC
    ${PROJECT_SOURCE_DIR}/kmod/src/leds-lp55xx-layout.c
    ${PROJECT_SOURCE_DIR}/kmod/src/leds-lp55xx-pattern.c
    ${PROJECT_SOURCE_DIR}/kmod/src/leds-lp55xx-program.c)
set(shim ${CMAKE_CURRENT_BINARY_DIR}/kernel_shim)
foreach(header array_size bitfield bitmap bits ctype hex leds math minmax)
    file(CONFIGURE OUTPUT ${shim}/linux/${header}.h
        CONTENT "#include \"${CMAKE_CURRENT_SOURCE_DIR}/driver/kernel_shim.h\"\n")
endforeach()
target_include_directories(lp55_kernel_planner SYSTEM PUBLIC ${shim} ${PROJECT_SOURCE_DIR}/kmod/src)
target_compile_options(lp55_kernel_planner PRIVATE -Wno-sign-compare)
set_target_properties(lp55_kernel_planner PROPERTIES UNITY_BUILD OFF)

lp55_library(fake_sysfs
    SOURCES driver/class_led.cpp driver/driver.cpp driver/engine_registers.cpp
        driver/patched_engines.cpp driver/platform_data.cpp driver/shared_memory.cpp
        driver/stock_engines.cpp sysfs/bound_driver.cpp sysfs/fake_device.cpp sysfs/fake_sysfs.cpp
    USES lp55::sysfs lp55::fake_boards lp55_kernel_planner)

add_subdirectory(lp55kit)

# What lp55fake and lp55vm share.
lp55_library(bench
    SOURCES lp55fake/bench.cpp lp55fake/report.cpp
    USES lp55::cli lp55::fake_boards lp55::preview)

lp55_command(lp55fake COMPONENT fakes SUMMARY "run a command against a fake LP5523"
    SOURCES lp55fake/main.cpp lp55fake/private_mounts.cpp sysfs/fuse_mount.cpp
    USES lp55::bench lp55::fake_sysfs lp55::ctl_command lp55::load_command PkgConfig::FUSE3)
