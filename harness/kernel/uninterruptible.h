/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Forced into the guest's i2c-virtio.c. When a signal interrupts a transfer, that driver frees
 * requests that are still in flight, so a shell's SIGCHLD would crash the guest.
 */
#include <linux/completion.h>

#define wait_for_completion_interruptible(done) (wait_for_completion(done), 0)
