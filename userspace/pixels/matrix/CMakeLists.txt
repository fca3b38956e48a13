# SPDX-License-Identifier: GPL-2.0-only
lp55_library(matrix
    SOURCES boards.cpp infinity60.cpp is31fl3731.cpp mailbox.cpp matrix_output.cpp
    USES lp55::bus lp55::pixels)
