#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/transform.h"
#include "qdlab/experiments/study.h"
#include "qdlab/testproblems/catalogue.h"

// Seeds and keys. They come from content, never from a label or a position, and they are part of
// the result format: a change here parts every stored run from its suite.

namespace qdlab {

// Of a file, but for its line ends and byte-order mark, which a checkout on another system changes.
[[nodiscard]] std::uint64_t HashSource(std::string_view bytes);

// Of the problem's own file and all that it read: its fingerprint, if it has one. 0 without a file.
[[nodiscard]] std::uint64_t HashSources(const Study& study, const ProblemCase& problem);

// The name of a model or data file that both problems read, with other bytes; or nothing.
[[nodiscard]] std::string ChangedSource(const Study& old, const ProblemCase& was,
                                        const Study& study, const ProblemCase& now);

// Fills in the problem's `content` and `seed`. The study supplies its seed and its files.
void Identify(const Study& study, ProblemCase& problem);

// Fills in each cell's `first` and `key`, once the problems are identified.
void IdentifyCells(Study& study);

// A problem's identity depends on which of its defaults the suite spells out, and must go on doing
// so for the sake of stored results. So where `earlier` has a problem of `study` under another
// spelling, or from a release that knew a model by its bytes, that problem inherits its identity,
// and with it its runs. Returns the heirs' indices.
std::vector<int> InheritIdentities(Study& study, const Study& earlier);

// Names the problem as it is spelled, whatever it has inherited. Any edit gives another name.
[[nodiscard]] std::string SpellingName(const Study& study, const ProblemCase& problem);

[[nodiscard]] InstanceSeeds SeedsOf(const ProblemCase& problem, const Draw& draw);
// What a Python problem is given. It has 32 bits, which every generator takes.
[[nodiscard]] std::uint32_t PythonSeed(const InstanceSeeds& seeds);
// Draws a random start.
[[nodiscard]] std::uint64_t StartSeed(const ProblemCase& problem, const Draw& draw);
// RunRecord::start_hash.
[[nodiscard]] std::uint64_t StartHash(ConstSpan start);
// Options::seed.
[[nodiscard]] std::uint64_t MethodSeed(const ProblemCase& problem, const Draw& draw);

// How the methods see this replicate of the problem. The draws are those of its instance.
[[nodiscard]] Transformation TransformationOf(const ProblemCase& problem, std::int64_t replicate);

// Equal for studies whose tables of runs are equal, whatever the order and comments of their files.
[[nodiscard]] std::uint64_t StudyFingerprint(const Study& study);

}  // namespace qdlab
