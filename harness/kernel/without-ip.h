/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * In some 6.12 releases, net/core/request_sock.c refers to this function even without CONFIG_INET,
 * and the kernel does not link. Only TCP reaches that call.
 */
#pragma weak __reqsk_free
