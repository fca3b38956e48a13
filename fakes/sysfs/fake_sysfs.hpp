// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs.hpp"

#include <functional>
#include <map>
#include <string>

namespace lp55::fakes {

/// A tree of directories, links and attributes. As in the kernel, an attribute is a pair of
/// handlers that can refuse.
class FakeSysfs final : public Sysfs {
public:
    /// Each returns 0 or a negative errno.
    using Show = std::function<int(std::string& text)>;
    using Store = std::function<int(std::string_view text)>;

    /// The kernel hands a store handler no more than this at a time.
    static constexpr std::size_t page_size = 4096;

    struct Node {
        enum class Kind { directory, link, attribute };
        Kind kind = Kind::directory;
        unsigned mode = 0755;
        std::string target; ///< Of a link, from "/sys".
        Show show;
        Store store;
        std::size_t size = page_size; ///< What stat() says of an attribute.
    };

    /// These make the directories that lead to `path`. A handler may be empty.
    void add_directory(const std::string& path);
    void add_link(const std::string& path, const std::string& target);
    void add_attribute(const std::string& path, Show show, Store store, unsigned mode = 0644);
    void add_constant(const std::string& path, const std::string& text);
    /// A constant that has its true size, as the files of the device tree do.
    void add_binary(const std::string& path, const std::string& bytes);
    void remove(const std::string& path);

    /// Returns null if there is none. Links are not followed.
    const Node* find(const std::string& path) const;

    std::string read(const std::string& path) override;
    void write(const std::string& path, std::string_view value) override;
    std::vector<std::string> list(const std::string& path) override;
    bool exists(const std::string& path) override { return find(resolve(path)) != nullptr; }

private:
    void add(const std::string& path, Node node);
    std::string resolve(const std::string& path) const;
    Node open(const std::string& path) const;

    std::map<std::string, Node> nodes_;
};

} // namespace lp55::fakes
