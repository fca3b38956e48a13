# SPDX-License-Identifier: GPL-2.0-only
cmake_minimum_required(VERSION 3.25)
project(lp55kit VERSION 0.1.0 LANGUAGES C CXX)

# The options for parts that can be left out are in scripts/optional.cmake.
option(LP55_STATIC "Link statically and for size; scripts/static-build sets this" OFF)
option(LP55_WERROR "Treat warnings as errors" OFF)
option(LP55_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LP55_FUZZ "Build the fuzzer in place of the tests, with the sanitizers (needs clang)" OFF)
option(CMAKE_UNITY_BUILD "Compile each library as one file, which takes a third of the time" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# So that the installed libraries can go into a plug-in.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(CCACHE ccache)
if(CCACHE)
    # With relative paths, another checkout of the same source hits the cache too.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
    add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()

add_compile_options(-Wall -Wextra $<$<BOOL:${LP55_WERROR}>:-Werror> -fno-semantic-interposition)
# On ARM, GCC would remark on every place where version 7.1 passed arguments another way.
add_compile_options(-Wno-psabi)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    # FUSE needs it, and without it stat() fails on a file system with large inode numbers.
    add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
if(LP55_SANITIZE OR LP55_FUZZ)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -Og)
    add_compile_options("$<$<BOOL:${LP55_FUZZ}>:-O1;-fsanitize=fuzzer-no-link>")
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
endif()

# A command loads only the shared libraries that it calls.
add_link_options(LINKER:--as-needed)

set(fmt_library fmt::fmt)
if(LP55_STATIC)
    include(scripts/static.cmake)
endif()

include(GNUInstallDirs)

find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

include(scripts/optional.cmake)
include(scripts/targets.cmake)

add_subdirectory(userspace)
if(LP55_FAKES)
    add_subdirectory(fakes)
endif()
if(LP55_HARNESS)
    add_subdirectory(harness)
endif()
if(LP55_FUZZ)
    add_subdirectory(tests/fuzz)
elseif(LP55_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

install(DIRECTORY userspace/examples TYPE DOC COMPONENT tools)
install(DIRECTORY Documentation/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/manual COMPONENT doc)
# The pages link to the examples as they lie in the source.
install(DIRECTORY userspace/examples DESTINATION ${CMAKE_INSTALL_DOCDIR}/userspace COMPONENT doc)
install(DIRECTORY kmod/ DESTINATION src/lp55kit-${PROJECT_VERSION} USE_SOURCE_PERMISSIONS
    COMPONENT dkms)
