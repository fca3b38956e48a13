# SPDX-License-Identifier: GPL-2.0-only
lp55_library(compiler
    SOURCES compile.cpp curve.cpp syntax.cpp search.cpp

        front/actions.cpp front/board_line.cpp front/constants.cpp front/control_flow.cpp
        front/declarations.cpp front/error_log.cpp front/leds.cpp front/lexer.cpp front/names.cpp
        front/parser.cpp front/random.cpp front/recovery.cpp front/structure.cpp front/values.cpp

        middle/arrange.cpp middle/engines.cpp middle/grouping.cpp middle/handover.cpp
        middle/helpers.cpp middle/induction.cpp middle/lanes.cpp middle/levels.cpp
        middle/playback.cpp middle/ranges.cpp middle/regions.cpp middle/repeats.cpp
        middle/schedule.cpp middle/tables.cpp middle/timeline.cpp middle/tracking.cpp
        middle/trail.cpp

        back/arithmetic.cpp back/code.cpp back/emit.cpp back/fades.cpp back/linking.cpp
        back/registers.cpp back/select.cpp back/share.cpp back/variable_times.cpp back/waits.cpp

        verify/interpreter.cpp verify/self_check.cpp
    USES lp55::assembler lp55::board lp55::sim)

# As one file, the compiler would take 40 seconds to rebuild after any edit.
set_target_properties(lp55_compiler PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(sources lp55_compiler SOURCES)
foreach(source ${sources})
    set(group rest)
    if(source MATCHES "^(front|middle|back)/")
        set(group ${CMAKE_MATCH_1})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
