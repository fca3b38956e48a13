# SPDX-License-Identifier: GPL-2.0-only
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(PkgConfig)
pkg_check_modules(LP55KIT_LIBUSB QUIET IMPORTED_TARGET libusb-1.0)
if(NOT LP55KIT_LIBUSB_FOUND)
    set(lp55kit_FOUND FALSE)
    set(lp55kit_NOT_FOUND_MESSAGE "lp55kit needs the development files of libusb-1.0")
    return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/lp55kitTargets.cmake)
