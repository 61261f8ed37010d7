#pragma once

#include <filesystem>

#include "qdlab/experiments/store/hdf5_file.h"

// The groups, datasets and attributes that a user has added to the result file at `path`. A file is
// never changed in place, so they must be carried into the one that replaces it. There are none if
// the file is absent or empty.

namespace qdlab {

// Throws InputError for an addition among the datasets that have an entry for each run, since it
// would no longer match them.
void CheckAdditions(const std::filesystem::path& path);

// `file` has all that qdlab writes. Also throws InputError if an attribute has no place in it.
void CarryAdditions(const std::filesystem::path& path, const hdf5::Handle& file);

}  // namespace qdlab
