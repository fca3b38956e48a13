# SPDX-License-Identifier: GPL-2.0-only
lp55_public_library(lp55kit SOURCES device.cpp
    HOLDS assembler base board bus compiler device direct formats host isa linux_i2c program rpbp
        sim usb
    USES fmt::fmt i2c PkgConfig::LP55KIT_LIBUSB)

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/lp55kit)
install(FILES device.hpp DESTINATION ${headers} COMPONENT dev)
install(FILES ../base/error.hpp DESTINATION ${headers}/base COMPONENT dev)
install(FILES ../isa/current.hpp ../isa/engine.hpp ../isa/indexed.hpp ../isa/led.hpp
    DESTINATION ${headers}/isa COMPONENT dev)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(lp55kitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/lp55kit)
install(FILES lp55kitConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/lp55kitConfigVersion.cmake
    DESTINATION ${package} COMPONENT dev)
install(EXPORT lp55kitTargets NAMESPACE lp55kit:: DESTINATION ${package} COMPONENT dev)
