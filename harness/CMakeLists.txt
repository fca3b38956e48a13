# SPDX-License-Identifier: GPL-2.0-only
find_library(FDT fdt REQUIRED)
pkg_check_modules(USBREDIR REQUIRED IMPORTED_TARGET libusbredirparser-0.5)

lp55_library(vhost
    SOURCES vhost/guest_memory.cpp vhost/i2c_backend.cpp vhost/virtqueue.cpp
    USES lp55::bus)
lp55_library(channel SOURCES guest/channel.cpp USES lp55::base)
target_include_directories(lp55_vhost PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(lp55_channel PUBLIC ${PROJECT_SOURCE_DIR})

lp55_library(usb_redirector
    SOURCES usb/descriptors.cpp usb/redirector.cpp
    USES lp55::fake_bridge PkgConfig::USBREDIR)

lp55_command(lp55vm-init SOURCES guest/init.cpp guest/commands.cpp USES lp55::channel lp55::device)

lp55_library(vm
    SOURCES vm/device_tree.cpp vm/guest_kernel.cpp vm/logs.cpp vm/qemu.cpp vm/vm.cpp
    USES lp55::channel lp55::device lp55::fake_chips lp55::usb_redirector lp55::vhost ${FDT})
set_source_files_properties(vm/guest_kernel.cpp PROPERTIES
    COMPILE_DEFINITIONS LP55_KERNEL_SCRIPTS="${CMAKE_CURRENT_SOURCE_DIR}/kernel")
add_dependencies(lp55_vm lp55vm-init)

lp55_command(lp55vm SOURCES lp55vm.cpp USES lp55::bench lp55::vm)
