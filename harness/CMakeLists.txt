# SPDX-License-Identifier: GPL-2.0-only
lp55_library(vhost
    SOURCES vhost/guest_memory.cpp vhost/i2c_backend.cpp vhost/virtqueue.cpp
    USES lp55::bus)
lp55_library(channel SOURCES guest/channel.cpp USES lp55::base)
target_include_directories(lp55_vhost PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(lp55_channel PUBLIC ${PROJECT_SOURCE_DIR})

lp55_library(usb_redirector
    SOURCES usb/descriptors.cpp usb/redirector.cpp
    USES lp55::fake_bridge PkgConfig::USBREDIR)

# lp55vm finds its helpers from where it is itself, so the build directory is laid out like an
# installed tree. Its scripts are links into the source, so an edit to the driver shows at once.
cmake_path(SET helpers NORMALIZE ${CMAKE_INSTALL_BINDIR}/../lib/lp55kit)
set(built_helpers ${PROJECT_BINARY_DIR}/lib/lp55kit)
file(MAKE_DIRECTORY ${built_helpers}/harness)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/kernel ${built_helpers}/harness/kernel SYMBOLIC)
install(DIRECTORY kernel DESTINATION ${helpers}/harness USE_SOURCE_PERMISSIONS COMPONENT fakes)
install(DIRECTORY ../kmod DESTINATION ${helpers} USE_SOURCE_PERMISSIONS COMPONENT fakes)

lp55_command(lp55vm-init SOURCES guest/init.cpp guest/commands.cpp USES lp55::channel lp55::sysfs)
set_target_properties(lp55vm-init PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${built_helpers})
install(TARGETS lp55vm-init DESTINATION ${helpers} COMPONENT fakes)

lp55_library(vm
    SOURCES vm/boot_image.cpp vm/device_tree.cpp vm/guest_kernel.cpp vm/logs.cpp vm/qemu.cpp vm/vm.cpp
    USES lp55::channel lp55::sysfs lp55::fake_boards lp55::usb_redirector lp55::vhost)
add_dependencies(lp55_vm lp55vm-init)

lp55_command(lp55vm COMPONENT fakes SUMMARY "run a command on the real LP5523 driver, in QEMU"
    SOURCES lp55vm.cpp
    USES lp55::bench lp55::fake_sysfs lp55::vm)
