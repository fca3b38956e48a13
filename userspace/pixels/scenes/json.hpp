// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "pixels/frame.hpp"

#include <memory>
#include <utility>

namespace Json { // NOLINT(readability-identifier-naming)
class Value;
} // namespace Json

namespace lp55::pixels {

/// A value in a JSON text, which knows its place. Whatever is wrong is thrown as SourceError.
class Node {
public:
    using Names = std::vector<std::pair<std::string_view, unsigned>>;

    /// Takes comments and trailing commas.
    static Node parse(Source source);

    /// Returns the key in lower case, or nothing if it is not in an object.
    const std::string& key() const { return key_; }
    bool is_object() const;
    bool is_array() const;
    bool is_number() const;
    bool is_text() const;

    /// An object's members in the order of the text, or an array's items.
    std::vector<Node> children() const;
    /// An array's items, or else just this.
    std::vector<Node> one_or_many() const;
    std::optional<Node> find(std::string_view lower_case_key) const;
    Node require(std::string_view key) const;

    double number(double least, double most) const;
    int whole(int least, int most) const;
    bool flag() const;
    std::string text() const;
    Pixel colour() const;
    /// A number, or names joined by '|'.
    unsigned bits(const Names& names) const;

    Location location() const;
    Location key_location() const;
    [[noreturn]] void fail(const Problem& problem) const;

private:
    struct Document;

    Node(std::shared_ptr<const Document> document, const Json::Value& value, std::string key);
    [[noreturn]] void expected(const std::string& what) const;

    std::shared_ptr<const Document> document_;
    const Json::Value* value_;
    std::string key_;
};

} // namespace lp55::pixels
