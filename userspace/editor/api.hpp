// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "editor/design.hpp"
#include "editor/device_link.hpp"
#include "editor/drafts.hpp"
#include "editor/playback.hpp"
#include "editor/request.hpp"
#include "editor/workspace.hpp"
#include "report/json.hpp"

#include <deque>
#include <memory>
#include <mutex>

namespace lp55::editor {

struct Settings {
    std::filesystem::path directory; ///< The page can name the files under it.
    std::string file;                ///< Empty for none.
    std::filesystem::path drafts;
    DefaultBoard board = {};
    DeviceChoice device = {};
    std::optional<Current> current = {};
};

/// All that the page can ask for. It knows nothing of HTTP, and can be called from several threads
/// at once. The page sends what it is editing with each request, so there is no session to lose.
class Api {
public:
    Api(const Settings& settings, const Host& host);

    /// Throws Error. Its errno is ESTALE if a file has changed, and ENOBUFS if a preview has been
    /// dropped and must be asked for again.
    Json call(const std::string& action, const Request& request);

private:
    Json start(const Request& request);
    Json open(const Request& request);
    Json save(const Request& request);
    Json keep_draft(const Request& request);
    Json preview(const Request& request);
    Json frames(const Request& request);
    Json thumbnail(const Request& request);
    Json draw(const Request& request);
    Json form(const Request& request);
    Json command(const Request& request);
    Json export_file(const Request& request);
    Json load(const Request& request);
    Json set_d(const Request& request);
    Json stop(const Request& request);

    Design design_of(const Request& request) const;
    Json file_json(const std::string& name) const;
    std::int64_t remember(std::shared_ptr<const Playback> playback);
    std::shared_ptr<const Playback> recall(std::int64_t id);

    DefaultBoard board_;
    Workspace workspace_;
    Drafts drafts_;
    DeviceLink device_;

    std::mutex mutex_; ///< For the members below.
    std::deque<std::pair<std::int64_t, std::shared_ptr<const Playback>>> playbacks_;
    std::int64_t last_id_ = 0;
};

} // namespace lp55::editor
