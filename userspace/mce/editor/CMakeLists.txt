# SPDX-License-Identifier: GPL-2.0-only
lp55_library(pattern_value SOURCES pattern_value.cpp USES lp55::mce)
lp55_library(pattern_editor
    SOURCES editor.cpp locked_file.cpp undoable_file.cpp
    USES lp55::mce)
