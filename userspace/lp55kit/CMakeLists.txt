# SPDX-License-Identifier: GPL-2.0-only
if(LP55_USB)
    set(libusb_module libusb-1.0)
    set(libusb_target PkgConfig::LP55KIT_LIBUSB)
endif()
lp55_public_library(lp55kit SOURCES device.cpp
    HOLDS assembler base board bus compiler device direct formats host isa linux_i2c program rpbp
        sim sysfs usb
    USES ${fmt_library} fdt i2c ${libusb_target})

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/lp55kit)
install(FILES device.hpp DESTINATION ${headers} COMPONENT dev)
install(FILES ../base/error.hpp DESTINATION ${headers}/base COMPONENT dev)
install(FILES ../isa/current.hpp ../isa/engine.hpp ../isa/indexed.hpp ../isa/led.hpp
    DESTINATION ${headers}/isa COMPONENT dev)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(lp55kitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(lp55kitConfig.cmake.in lp55kitConfig.cmake @ONLY)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/lp55kit)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lp55kitConfig.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/lp55kitConfigVersion.cmake
    DESTINATION ${package} COMPONENT dev)
install(EXPORT lp55kitTargets NAMESPACE lp55kit:: DESTINATION ${package} COMPONENT dev)
