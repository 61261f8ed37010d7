#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "qdlab/experiments/study.h"
#include "qdlab/testproblems/catalogue.h"

// The problems that a study's own files define: models and tables. No other file is read.

namespace qdlab {

struct FitRequest;

// The family that a table defines. What the reader has to say of it is added to `warnings`.
[[nodiscard]] Family DataFileFamily(const SourceFile& file, const FitRequest& request,
                                    std::vector<std::string>* warnings = nullptr);

// The family of a problem that has a file. Throws InputError.
[[nodiscard]] Family StoredFamily(const Study& study, const ProblemCase& problem);

// What releases 1 and 2 took for the encoding of these files: empty, or "latin1".
[[nodiscard]] std::string EncodingInRelease2(const std::string& bytes);

// For a model that release 1 or 2 stored: the first thing in it that has another meaning now, in a
// sentence. Empty if there is none, and for any other problem.
[[nodiscard]] std::string ChangedMeaning(const Study& study, const ProblemCase& problem);

// The study with a fingerprint for each model that lacks one and has kept its meaning. Its keys
// and seeds stay as they are.
[[nodiscard]] Study WithFingerprints(Study study);

// ProblemCase::fingerprint of a fit to this table.
[[nodiscard]] std::uint64_t TableFingerprint(const SourceFile& table, const ProblemCase& problem);

// Takes from each table the columns that no fit or model reads, since results are passed on.
// Returns a warning for each table that has to stay whole.
[[nodiscard]] std::vector<std::string> DropUnusedColumns(Study& study);

}  // namespace qdlab
