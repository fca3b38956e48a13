# SPDX-License-Identifier: GPL-2.0-only
# The settings of LP55_STATIC, for programs that must be small and need no other file.
set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
# Debian has no static libfmt.
set(fmt_library fmt::fmt-header-only)

set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
add_compile_options(-fno-pie -ffunction-sections -fdata-sections)
add_link_options(-static -no-pie -ffunction-sections -fdata-sections LINKER:--gc-sections)
# RELRO costs up to 64 KB of padding on arm64.
add_link_options(LINKER:-z,norelro)
add_compile_options(-fomit-frame-pointer)
# Nothing formats these, or uses a locale's digit groups.
add_compile_definitions(FMT_USE_LONG_DOUBLE=0 FMT_USE_INT128=0 FMT_STATIC_THOUSANDS_SEPARATOR=0)
# In one partition, equal functions and constants are merged across the whole program.
add_link_options(-flto-partition=one LINKER:-O1)
