# SPDX-License-Identifier: GPL-2.0-only
# A toolchain file for 32-bit ARM. Give CMAKE_SYSROOT a folder with the target's libraries.
set(CMAKE_SYSTEM_PROCESSOR arm)
set(triplet arm-linux-gnueabihf)
include(${CMAKE_CURRENT_LIST_DIR}/cross.cmake)
