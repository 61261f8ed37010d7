#pragma once

#include <filesystem>
#include <functional>

#include "qdlab/experiments/results.h"

namespace qdlab {

// Writes a result file of kFormatVersion under a temporary name in `scratch`, then renames it to
// `path`. `next_run` fills in the runs in their order and returns false after the last; no message
// among them is longer than `message_width`. What a user has added to the file
// at `path` is kept: see additions.h. Throws std::system_error.
void WriteResultFile(const std::filesystem::path& path, const std::filesystem::path& scratch,
                     const ResultHeader& header, std::size_t message_width,
                     const std::function<bool(RunRecord&)>& next_run);

}  // namespace qdlab
