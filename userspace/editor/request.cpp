// SPDX-License-Identifier: GPL-2.0-only
#include "editor/request.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace lp55::editor {
namespace {

[[noreturn]] void expected(const std::string& key, const std::string& what) {
    throw UsageError({Diag::usage, fmt::format("'{}' must be {}", key, what)});
}

std::int64_t whole_number(const nlohmann::json& value, const std::string& key, std::int64_t min,
                          std::int64_t max) {
    if (!value.is_number_integer() || value.get<double>() < static_cast<double>(min) ||
        value.get<double>() > static_cast<double>(max))
        expected(key, fmt::format("a whole number from {} to {}", min, max));
    return value.get<std::int64_t>();
}

} // namespace

Request::Request(const std::string& json)
    : value_(std::make_shared<nlohmann::json>(nlohmann::json::parse(json, nullptr, false))) {
    if (!value_->is_object())
        throw UsageError({Diag::invalid_json, "the request is not a JSON object"});
}

Request::Request(const Request& parent, const nlohmann::json& value, const std::string& key)
    : value_(parent.value_, &value) {
    if (!value.is_object())
        expected(key, "an object");
}

const nlohmann::json& Request::member(const std::string& key) const {
    static const nlohmann::json null;
    const auto found = value_->find(key);
    return found != value_->end() ? *found : null;
}

const nlohmann::json& Request::array(const std::string& key, std::size_t max_count) const {
    const auto& value = member(key);
    if (!value.is_null() && (!value.is_array() || value.size() > max_count))
        expected(key, fmt::format("a list of at most {} entries", max_count));
    return value;
}

bool Request::has(const std::string& key) const {
    return !member(key).is_null();
}

std::string Request::text(const std::string& key) const {
    if (has(key) && !member(key).is_string())
        expected(key, "a string");
    return has(key) ? member(key).get<std::string>() : "";
}

bool Request::flag(const std::string& key) const {
    if (has(key) && !member(key).is_boolean())
        expected(key, "true or false");
    return has(key) && member(key).get<bool>();
}

std::int64_t Request::number(const std::string& key, std::int64_t min, std::int64_t max) const {
    return whole_number(member(key), key, min, max);
}

Request Request::object(const std::string& key) const {
    return {*this, member(key), key};
}

std::vector<Request> Request::objects(const std::string& key, std::size_t max_count) const {
    std::vector<Request> all;
    for (const auto& element : array(key, max_count))
        all.push_back({*this, element, key});
    return all;
}

std::vector<std::int64_t> Request::numbers(const std::string& key, std::size_t max_count,
                                           std::int64_t max) const {
    std::vector<std::int64_t> all;
    for (const auto& element : array(key, max_count))
        all.push_back(whole_number(element, key, 0, max));
    return all;
}

} // namespace lp55::editor
