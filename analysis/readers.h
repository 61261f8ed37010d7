#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "qdlab/analysis/dataset.h"

// The files that a report reads, as docs/reports.md describes them. Every fault is an InputError,
// which for a CSV file names the cell.

namespace qdlab {

// Adds the runs of result files. A run that two of them hold is added once, and a label that stands
// for two things is kept apart. More than `most_runs` are refused before any is read.
void AddResultFiles(const std::vector<std::filesystem::path>& paths, Dataset& dataset,
                    std::int64_t most_runs = kMostReportedRuns);

// Adds another solver's runs, paired with those of the dataset that have the same problem label
// and the same instance and start numbers. Whatever is ignored, unmatched or missing gets a note.
// A file with none of the columns of runs goes to AddCostTable.
void AddOutsideResults(const std::filesystem::path& path, const ImportOptions& options,
                       Dataset& dataset);

// Adds a plain table of costs, as papers print it: a row for each problem and start, and a column
// for each method. An empty or infinite cell is a failure.
void AddCostTable(const std::filesystem::path& path, const ImportOptions& options,
                  Dataset& dataset);

inline constexpr std::int64_t kEveryInstance = -1;

struct PinnedValues {
  // Reference values in the user's sense, by problem label and instance number.
  std::map<std::pair<std::string, std::int64_t>, double> values;
  std::vector<std::string> notes = {};  // On what the reader passed over.
};

[[nodiscard]] PinnedValues ReadPinnedValues(const std::filesystem::path& path,
                                            const std::string& encoding = {});

}  // namespace qdlab
