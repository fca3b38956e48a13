// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/rig.hpp"

lp55::test::Rig lp55::test::make_rig(DriverKind kind) {
    return make_fake_rig(kind);
}
