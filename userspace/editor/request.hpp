// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace lp55::editor {

/// A JSON object that the page has sent. A member of the wrong type or size is a UsageError.
class Request {
public:
    explicit Request(const std::string& json);

    /// A member that is null counts as absent.
    bool has(const std::string& key) const;
    /// Returns an empty string if the member is absent.
    std::string text(const std::string& key) const;
    /// Returns false if the member is absent.
    bool flag(const std::string& key) const;
    std::int64_t number(const std::string& key, std::int64_t min, std::int64_t max) const;
    Request object(const std::string& key) const;
    /// These two return nothing if the member is absent.
    std::vector<Request> objects(const std::string& key, std::size_t max_count) const;
    std::vector<std::int64_t> numbers(const std::string& key, std::size_t max_count,
                                      std::int64_t max) const;

private:
    Request(const Request& parent, const nlohmann::json& value, const std::string& key);
    const nlohmann::json& member(const std::string& key) const;
    const nlohmann::json& array(const std::string& key, std::size_t max_count) const;

    std::shared_ptr<const nlohmann::json> value_;
};

} // namespace lp55::editor
