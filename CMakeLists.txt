# SPDX-License-Identifier: GPL-2.0-only
cmake_minimum_required(VERSION 3.25)
project(lp55kit VERSION 0.1.0 LANGUAGES C CXX)

option(LP55_GIF "Let lp55sim write GIFs (needs giflib)" ON)
option(LP55_DBUS "Build lp55d and lp55pattern (needs libdbus)" ON)
option(LP55_PIXELS "Build ledplay (needs libpng, libjpeg, giflib and JsonCpp)" ON)
option(LP55_FAKES "Build the fakes and lp55fake (needs libfuse3)" ON)
option(LP55_HARNESS "Build the QEMU harness and lp55vm (x86-64; needs libfdt)" ON)
option(LP55_TESTS "Build the tests (needs the fakes and GoogleTest)" ON)
option(LP55_WERROR "Treat warnings as errors" OFF)
option(LP55_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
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
if(LP55_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -O0)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
endif()

# A command loads only the shared libraries that it calls.
add_link_options(LINKER:--as-needed)

include(GNUInstallDirs)

find_package(Boost REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# lp55_library(NAME SOURCES ... [USES ...]) makes the target lp55::NAME.
function(lp55_library name)
    cmake_parse_arguments(arg "" "" "SOURCES;USES" ${ARGN})
    add_library(lp55_${name} STATIC ${arg_SOURCES})
    add_library(lp55::${name} ALIAS lp55_${name})
    target_include_directories(lp55_${name} PUBLIC ${PROJECT_SOURCE_DIR}/userspace)
    target_compile_options(lp55_${name} PRIVATE -Wconversion -Wshadow)
    target_link_libraries(lp55_${name} PUBLIC ${arg_USES})
    set_property(GLOBAL APPEND PROPERTY lp55_libraries lp55_${name})
endfunction()

function(lp55_command name)
    cmake_parse_arguments(arg "" "" "SOURCES;USES" ${ARGN})
    add_executable(${name} ${arg_SOURCES})
    target_compile_options(${name} PRIVATE -Wconversion -Wshadow)
    target_link_libraries(${name} PRIVATE ${arg_USES})
    set_property(GLOBAL APPEND PROPERTY lp55_commands ${name})
endfunction()

add_subdirectory(userspace)
if(LP55_FAKES)
    add_subdirectory(fakes)
    if(LP55_HARNESS)
        add_subdirectory(harness)
    endif()
    if(LP55_TESTS)
        if(NOT (LP55_DBUS AND LP55_PIXELS))
            message(FATAL_ERROR "The tests cover every part; give -DLP55_TESTS=OFF to leave one out")
        endif()
        enable_testing()
        add_subdirectory(tests)
    endif()
endif()

# The harness is not installed, since it builds its guest from this source tree.
get_property(commands GLOBAL PROPERTY lp55_commands)
list(FILTER commands EXCLUDE REGEX "^lp55vm")
install(TARGETS ${commands})
install(DIRECTORY userspace/examples TYPE DOC)
