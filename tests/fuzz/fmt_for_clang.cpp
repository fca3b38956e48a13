// SPDX-License-Identifier: GPL-2.0-only
// Clang 14 and GCC mangle this function's name differently, so libfmt 9 seems to lack it.
#include <fmt/format.h>

#if FMT_VERSION / 10000 == 9
template void fmt::detail::vformat_to<char>(buffer<char>&, string_view, format_args, locale_ref);
#endif
