// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"

#include <concepts>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace lp55 {

/// A JSON value to be written. It keeps nlohmann's header, which is slow to compile, in one file.
class Json {
public:
    struct Member;
    using Array = std::vector<Json>;
    using Object = std::vector<Member>; ///< In the order in which they are written.

    /// Null.
    Json();
    Json(const Json& other);
    Json(Json&& other) noexcept;
    Json& operator=(Json other) noexcept;
    ~Json();

    Json(bool value);
    Json(double value);
    Json(std::int64_t value);
    Json(std::string_view text);
    Json(const std::string& text) : Json(std::string_view(text)) {}
    Json(const char* text) : Json(std::string_view(text)) {}
    template <std::integral Number>
    Json(Number value) : Json(static_cast<std::int64_t>(value)) {}
    /// Null if there is no value.
    template <typename Value>
    Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

    static Json object(std::initializer_list<Member> members);
    static Json array();
    template <typename Range, typename Convert = std::identity>
    static Json array(const Range& elements, Convert convert = {}) {
        Json json = array();
        for (const auto& element : elements)
            json.push_back(convert(element));
        return json;
    }

    /// Appends to an array.
    void push_back(Json element);
    /// Appends to an object.
    Json& add(std::initializer_list<Member> members);
    bool is_object() const { return std::holds_alternative<Object>(value_); }

    /// Serialises the value, with a final newline. An indent of -1 gives one line. Bytes that are
    /// not UTF-8 are replaced.
    std::string text(int indent = 2) const;

private:
    friend struct JsonWriter;
    std::variant<std::monostate, bool, std::int64_t, double, std::string, Array, Object> value_;
};

struct Json::Member {
    std::string key;
    Json value;
};

/// An array of objects, as Documentation/json.md describes them.
Json to_json(const Diagnostics& diagnostics);

} // namespace lp55
