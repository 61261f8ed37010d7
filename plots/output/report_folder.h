#pragma once

#include <string>
#include <vector>

#include "qdlab/plots/output/staging.h"

namespace qdlab {

// Puts the staged files in place of the folder's last report, whose unedited files go. The user may
// keep other files there. Returns warnings. If it throws InputError, it has changed nothing.
[[nodiscard]] std::vector<std::string> PublishReport(const Staging& staging,
                                                     const Permission& permission);

}  // namespace qdlab
