# SPDX-License-Identifier: GPL-2.0-only
# Decides which optional parts are built. Afterwards each LP55_<PART> is plainly ON or OFF.

# lp55_optional(OPTION WHAT [CONDITION NEED]...) declares an option that is AUTO, ON or OFF. Each
# CONDITION names a variable that must be true, and NEED tells the user what is missing if not.
function(lp55_optional option what)
    set(${option} AUTO CACHE STRING "Build ${what}: AUTO, ON or OFF")
    set_property(CACHE ${option} PROPERTY STRINGS AUTO ON OFF)
    set(missing "")
    while(ARGN)
        list(POP_FRONT ARGN condition need)
        if(NOT ${condition})
            list(APPEND missing ${need})
        endif()
    endwhile()
    list(JOIN missing ", " missing)

    string(TOUPPER "${${option}}" wish)
    if(NOT wish)
        message(STATUS "Left out, as asked: ${what}")
        set(${option} OFF PARENT_SCOPE)
    elseif(NOT missing)
        set(${option} ON PARENT_SCOPE)
    elseif(wish STREQUAL AUTO)
        message(STATUS "Left out: ${what} (missing: ${missing})")
        set(${option} OFF PARENT_SCOPE)
    else()
        message(FATAL_ERROR "${option} is ON, but ${what} cannot be built (missing: ${missing}). "
            "Supply what is missing, or give -D${option}=OFF.")
    endif()
endfunction()

pkg_check_modules(LP55KIT_LIBUSB QUIET IMPORTED_TARGET libusb-1.0)
pkg_check_modules(DBUS QUIET IMPORTED_TARGET dbus-1)
pkg_check_modules(JSONCPP QUIET IMPORTED_TARGET jsoncpp)
pkg_check_modules(FUSE3 QUIET IMPORTED_TARGET fuse3)
pkg_check_modules(USBREDIR QUIET IMPORTED_TARGET libusbredirparser-0.5)
pkg_check_modules(HTTPLIB QUIET IMPORTED_TARGET cpp-httplib)
# lp55edit reads CodeMirror from here when it runs, so this is no path in a sysroot.
find_path(LP55_CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror
    NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH DOC "Where CodeMirror 5 is installed")
find_package(GIF QUIET)
find_package(JPEG QUIET)
find_package(PNG QUIET)
find_package(GTest QUIET)
if(TARGET GTest::gmock)
    set(has_gmock ON)
endif()
string(COMPARE EQUAL "${CMAKE_SYSTEM_PROCESSOR}" x86_64 on_x86_64)

# Switching the fakes off also switches off all that stands on them.
if(DEFINED LP55_FAKES AND NOT LP55_FAKES)
    set(LP55_HARNESS OFF)
    set(LP55_TESTS OFF)
endif()

lp55_optional(LP55_USB "support for the USB bridge" LP55KIT_LIBUSB_FOUND libusb-1.0-0-dev)
lp55_optional(LP55_GIF "GIF output in lp55sim" GIF_FOUND libgif-dev)
lp55_optional(LP55_DBUS "lp55d and lp55pattern" DBUS_FOUND libdbus-1-dev)
lp55_optional(LP55_PIXELS "ledplay"
    GIF_FOUND libgif-dev  JPEG_FOUND libjpeg-dev  PNG_FOUND libpng-dev  JSONCPP_FOUND libjsoncpp-dev)
lp55_optional(LP55_EDITOR "lp55edit"
    HTTPLIB_FOUND libcpp-httplib-dev  LP55_CODEMIRROR_DIR libjs-codemirror)
lp55_optional(LP55_FAKES "the fakes and lp55fake" FUSE3_FOUND libfuse3-dev)
lp55_optional(LP55_HARNESS "lp55vm"
    on_x86_64 "an x86-64 target"  USBREDIR_FOUND libusbredirparser-dev  LP55_FAKES LP55_FAKES)
lp55_optional(LP55_TESTS "the tests"
    has_gmock libgmock-dev  LP55_USB LP55_USB  LP55_DBUS LP55_DBUS  LP55_PIXELS LP55_PIXELS
    LP55_FAKES LP55_FAKES)
