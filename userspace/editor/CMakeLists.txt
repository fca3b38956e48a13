# SPDX-License-Identifier: GPL-2.0-only

# build_in(OUTPUT GLOB...) writes a BuiltInFile for each file, for assets.cpp to include.
function(build_in output)
    file(GLOB files CONFIGURE_DEPENDS ${ARGN})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
    set(rows "")
    foreach(file ${files})
        cmake_path(GET file FILENAME name)
        file(READ ${file} bytes HEX)
        string(REGEX REPLACE ".." "\\\\x\\0" bytes ${bytes})
        string(APPEND rows "BuiltInFile{\"${name}\", \"${bytes}\"sv},\n")
    endforeach()
    file(CONFIGURE OUTPUT ${output} CONTENT "@rows@" @ONLY)
endfunction()

build_in(page_files.inc page/*.html page/*.css page/*.js page/*.svg)
build_in(example_files.inc ../examples/*.lp ../examples/*.src ../examples/*.ini)

# Apart from the rest, so that a change to the page recompiles little.
lp55_library(editor_assets SOURCES assets.cpp USES lp55::base)
target_include_directories(lp55_editor_assets SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(lp55_editor_assets PRIVATE LP55_CODEMIRROR_DIR="${LP55_CODEMIRROR_DIR}")

lp55_library(editor
    SOURCES api.cpp canvas.cpp design.cpp device_link.cpp drafts.cpp exports.cpp keyframes.cpp
        pattern_file.cpp pattern_form.cpp playback.cpp preview.cpp program_file.cpp request.cpp
        server.cpp workspace.cpp
    USES lp55::device_reports lp55::editor_assets lp55::host lp55::pattern_editor
        lp55::pattern_value lp55::preview_reports lp55::recording nlohmann_json::nlohmann_json
        Threads::Threads)
target_link_libraries(lp55_editor PRIVATE PkgConfig::HTTPLIB)

# The thread pool in newer versions of httplib.h calls OpenSSL, which cpp-httplib.pc does not link.
if(HTTPLIB_CFLAGS MATCHES OPENSSL_SUPPORT)
    pkg_check_modules(LIBCRYPTO REQUIRED IMPORTED_TARGET libcrypto)
    target_link_libraries(lp55_editor PRIVATE PkgConfig::LIBCRYPTO)
endif()
