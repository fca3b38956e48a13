// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "editor/api.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

namespace lp55::test {

/// The editor's API over a scratch directory and a fake N900.
struct EditorFixture {
    explicit EditorFixture(Route route = Route::patched_driver) : station(route) {
        std::filesystem::create_directory(settings.directory);
        settings.device = station.choice();
        restart();
    }

    void restart() { api = std::make_unique<editor::Api>(settings, station.host()); }

    nlohmann::json call(const std::string& action, const nlohmann::json& request) const {
        return nlohmann::json::parse(api->call(action, editor::Request(request.dump())).text());
    }
    std::optional<Problem> error(const std::string& action, const nlohmann::json& request) const {
        return problem_of([&] { call(action, request); });
    }
    nlohmann::json open(const std::string& name) const {
        return call("open", {{"document", "file/" + name}, {"name", name}})["file"];
    }

    std::string path(const std::string& name) const { return settings.directory / name; }
    void add(const std::string& name, std::string_view bytes) const {
        write_file(path(name), bytes);
    }

    ScratchDirectory root;
    Station station;
    editor::Settings settings{root.path("work"), "", root.path("drafts")};
    std::unique_ptr<editor::Api> api;
};

/// A request about a program's text.
inline nlohmann::json about(const std::string& text, const std::string& name = "a.lp") {
    return {{"design", {{"name", name}, {"text", text}}}};
}

inline nlohmann::json with(nlohmann::json request, const nlohmann::json& more) {
    request.merge_patch(more);
    return request;
}

} // namespace lp55::test
