// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/sysfs/fake_sysfs.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <cerrno>

namespace lp55::fakes {

void FakeSysfs::add(const std::string& path, Node node) {
    nodes_[path] = std::move(node);
    for (auto end = path.rfind('/'); end > 0; end = path.rfind('/', end - 1))
        nodes_.try_emplace(path.substr(0, end));
}

void FakeSysfs::add_directory(const std::string& path) {
    add(path, {});
}

void FakeSysfs::add_link(const std::string& path, const std::string& target) {
    add(path, {Node::Kind::link, 0777, target, nullptr, nullptr});
}

void FakeSysfs::add_attribute(const std::string& path, Show show, Store store, unsigned mode) {
    mode &= (show ? 0444U : 0U) | (store ? 0222U : 0U);
    add(path, {Node::Kind::attribute, mode, "", std::move(show), std::move(store)});
}

void FakeSysfs::add_constant(const std::string& path, const std::string& text) {
    const auto show = [text](std::string& shown) {
        shown = text;
        return 0;
    };
    add_attribute(path, show, nullptr);
}

void FakeSysfs::add_binary(const std::string& path, const std::string& bytes) {
    add_constant(path, bytes);
    nodes_[path].size = bytes.size();
}

void FakeSysfs::remove(const std::string& path) {
    std::erase_if(nodes_, [&](const auto& entry) {
        return entry.first == path || entry.first.starts_with(path + "/");
    });
}

const FakeSysfs::Node* FakeSysfs::find(const std::string& path) const {
    const auto found = nodes_.find(path);
    return found == nodes_.end() ? nullptr : &found->second;
}

std::string FakeSysfs::resolve(const std::string& path) const {
    std::string resolved;
    for (const auto name : split(path, '/')) {
        if (name.empty())
            continue;
        resolved.append("/").append(name);
        if (const Node* node = find(resolved); node != nullptr && node->kind == Node::Kind::link)
            resolved = node->target;
    }
    return resolved;
}

/// Returns a copy, because a handler may remove its own attribute.
FakeSysfs::Node FakeSysfs::open(const std::string& path) const {
    const Node* node = find(resolve(path));
    if (node == nullptr || node->kind == Node::Kind::directory)
        throw errno_error("cannot open " + path, node == nullptr ? ENOENT : EISDIR);
    return *node;
}

std::string FakeSysfs::read(const std::string& path) {
    const Node node = open(path);
    std::string text;
    if (const int result = node.show ? node.show(text) : -EACCES; result < 0)
        throw errno_error("cannot read " + path, -result);
    return text;
}

void FakeSysfs::write(const std::string& path, std::string_view value) {
    const Node node = open(path);
    if (!node.store)
        throw errno_error("cannot write " + path, EACCES);
    if (const int result = value.empty() ? 0 : node.store(value.substr(0, page_size)); result < 0)
        throw errno_error("cannot write " + path, -result);
    if (value.size() > page_size)
        throw errno_error("cannot write " + path, EMSGSIZE);
}

std::vector<std::string> FakeSysfs::list(const std::string& path) {
    const auto prefix = resolve(path) + "/";
    std::vector<std::string> names;
    for (auto entry = nodes_.lower_bound(prefix);
         entry != nodes_.end() && entry->first.starts_with(prefix); ++entry)
        if (entry->first.find('/', prefix.size()) == std::string::npos)
            names.push_back(entry->first.substr(prefix.size()));
    return names;
}

} // namespace lp55::fakes
