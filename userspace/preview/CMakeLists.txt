# SPDX-License-Identifier: GPL-2.0-only
lp55_library(preview SOURCES colour.cpp csv.cpp strip_chart.cpp USES lp55::board lp55::sim)
