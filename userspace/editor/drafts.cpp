// SPDX-License-Identifier: GPL-2.0-only
#include "editor/drafts.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "editor/request.hpp"
#include "editor/workspace.hpp"
#include "mce/editor/locked_file.hpp"
#include "report/json.hpp"

#include <algorithm>
#include <cstdlib>
#include <pwd.h>
#include <unistd.h>

namespace lp55::editor {
namespace {

/// A draft is JSON within JSON, so it can be several times the size of its source.
constexpr std::size_t max_draft_bytes = 8 * max_source_bytes;

/// A damaged draft must not keep the editor from starting.
std::optional<Request> read_draft(const std::filesystem::path& file) {
    try {
        return Request(read_file(file, max_draft_bytes));
    } catch (const Error&) {
        return std::nullopt;
    }
}

} // namespace

std::filesystem::path Drafts::default_directory() {
    const char* state = std::getenv("XDG_STATE_HOME");
    if (state != nullptr && state[0] == '/')
        return std::filesystem::path(state) / "lp55kit/drafts";
    const char* home = std::getenv("HOME");
    if (const passwd* user = home == nullptr ? getpwuid(getuid()) : nullptr)
        home = user->pw_dir;
    return std::filesystem::path(home != nullptr ? home : ".") / ".local/state/lp55kit/drafts";
}

std::filesystem::path Drafts::file_of(const std::string& document) const {
    // A file has one draft, from whichever directory and by whichever name it is opened.
    constexpr std::string_view prefix = "file/";
    const std::string key =
        document.starts_with(prefix)
            ? std::filesystem::weakly_canonical(workspace_.path_of(document.substr(prefix.size())))
                  .string()
            : workspace_.directory().string() + "\n" + document;
    return directory_ / (version_of(key) + ".json");
}

std::optional<std::string> Drafts::find(const std::string& document) const {
    const auto stored = read_draft(file_of(document));
    return stored ? std::optional(stored->text("draft")) : std::nullopt;
}

void Drafts::keep(const std::string& document, const std::string& draft) const {
    const auto file = file_of(document);
    std::error_code error;
    if (draft.empty()) {
        if (std::filesystem::exists(file, error))
            mce::LockedFile(file).remove();
        return;
    }
    if (std::filesystem::create_directories(directory_, error))
        std::filesystem::permissions(directory_, std::filesystem::perms::owner_all, error);
    if (error)
        throw errno_error("cannot create " + directory_.string(), error.value());
    mce::LockedFile(file).replace(Json::object({{"document", document}, {"draft", draft}}).text());
}

std::vector<std::string> Drafts::documents() const {
    std::vector<std::string> all;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(directory_, error)) {
        try {
            if (const auto stored = read_draft(entry);
                stored && file_of(stored->text("document")) == entry)
                all.push_back(stored->text("document"));
        } catch (const Error&) {
            continue; // It belongs to another workspace.
        }
    }
    std::ranges::sort(all);
    return all;
}

} // namespace lp55::editor
