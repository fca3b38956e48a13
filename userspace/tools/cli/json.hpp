// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

namespace lp55::cli {

using Json = nlohmann::ordered_json;

/// Null if there is no value.
template <typename Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

inline Json as_json(const Diagnostics& diagnostics) {
    Json json = Json::array();
    for (const auto& [severity, location, message] : diagnostics)
        json.push_back({{"severity", to_string(severity)},
                        {"file", location.file},
                        {"line", location.line},
                        {"column", location.column},
                        {"message", message}});
    return json;
}

/// With a final newline. An indent of -1 gives one line. Bytes that are not UTF-8 are replaced.
inline std::string to_text(const Json& json, int indent = 2) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace lp55::cli
