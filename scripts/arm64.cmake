# SPDX-License-Identifier: GPL-2.0-only
# A toolchain file for 64-bit ARM. Give CMAKE_SYSROOT a folder with the target's libraries.
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(triplet aarch64-linux-gnu)
include(${CMAKE_CURRENT_LIST_DIR}/cross.cmake)
