#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "qdlab/core/options.h"
#include "qdlab/experiments/outside_method.h"

// A suite is the file that a user writes. A Study is that suite with its grids expanded and its
// defaults filled in. It is plain data, so that any program can read a result file, whichever
// methods and problems it has itself. The suite's key `study` is something else: a tag that sorts
// the problems into parts, which comments here always call the tag.

namespace qdlab {

// A model, data or program file that a study carries with it, under the name that the suite uses.
struct SourceFile {
  std::string name;
  std::string bytes;
};

// How many runs each method makes on a problem.
struct Design {
  // If true the three counts are equal, and replicate r is instance r, start r and repeat r.
  // Otherwise every combination is run, with the repeat changing fastest.
  bool together = true;
  std::int64_t instances = 1;
  std::int64_t starts = 1;
  std::int64_t repeats = 1;

  [[nodiscard]] std::int64_t replicates() const {
    return together ? instances : instances * starts * repeats;
  }
};

// Which instance, start and stream of draws a replicate has. All count from 0.
struct Draw {
  std::int64_t instance = 0;
  std::int64_t start = 0;
  std::int64_t repeat = 0;
};

[[nodiscard]] Draw DrawOf(const Design& design, std::int64_t replicate);
// The inverse, if the design has this draw.
[[nodiscard]] std::optional<std::int64_t> ReplicateOf(const Design& design, const Draw& draw);

// The values of parameters that are words, by name. In Settings, a word has only its number.
using Words = std::map<std::string, std::string, std::less<>>;
using Names = std::set<std::string, std::less<>>;

// A setting that is part of a label, as n is of "kinks n=4".
struct ShownSetting {
  std::string name;
  std::string text;  // "4", "inf", "true" or a word.
  double value = 0;

  bool operator==(const ShownSetting&) const = default;
};

// The group, and " name=text" for each setting.
[[nodiscard]] std::string LabelOf(std::string group, const std::vector<ShownSetting>& shown);

// What a problem and a method have in common, as one point of the grid that its table gives.
struct GridPoint {
  std::string label;  // LabelOf(group, shown), such as "kinks n=4" or "random delta=0.1".
  std::string group;  // The label without the parameters.
  std::string name;   // The family's or the method's.
  int version = 1;
  Settings settings;
  std::vector<ShownSetting> shown;
  Words words;  // Of the settings, and of a problem's defaults.
  // Parameters that are newer than release 1 and have their default value. They are in no key.
  Names unkeyed;
  OutsideMethod outside;  // An outside method, or the function that makes a Python problem.

  // Adds a setting to the label.
  void Show(const ShownSetting& setting) { label = LabelOf(label, {shown.emplace_back(setting)}); }
};

// What a problem contributes to its runs' keys and seeds.
struct ProblemIdentity {
  std::uint64_t content = 0;
  std::uint64_t seed = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 of the generated comparisons.
  auto operator<=>(const ProblemIdentity&) const = default;
};

// One point of a [[problem]]'s grid. Its settings are as given, and its label is unique in its tag.
struct ProblemCase : GridPoint {
  enum class Origin { kRegistry, kModelFile, kDataFile, kPython };

  std::string study;  // The suite's free tag; may be empty.
  std::string problem_class;
  Origin origin = Origin::kRegistry;
  int file = -1;                                        // Index into Study::files, or -1.
  std::map<std::string, std::string, std::less<>> fit;  // A data file's loss, response and so on.
  Settings defaults;  // Of the other parameters, where they are constants.
  int variables = 0;
  bool maximize = false;
  bool seeded = false;  // If false, all instances are one.

  Design design;
  bool random_start = false;
  double start_radius = 1;
  Vector x0;                     // If not empty, it replaces the standard start.
  std::optional<double> target;  // Stop within target (1 + |best known|) of the best known value.
  Budget budget;

  std::uint64_t content = 0;  // A hash of the family's definition and the settings.
  std::uint64_t seed = 0;     // The source of its runs' seeds.

  std::string id;  // If not empty, the seeds come from it and not from the definition.
  std::vector<std::string> dat;  // The names of a model's data files, in the order of reading.
  // Indices into Study::files: all that the model read beyond `file`, those data files included.
  std::vector<int> more_files;
  // Set if the problem goes on with runs that were made when its defaults were spelled otherwise.
  // It then replaces `content` and `seed`.
  std::optional<ProblemIdentity> inherited;
  // A hash of what its model or table says, which comments, layout and unused columns do not
  // change. Releases 1 and 2 stored none, and knew a problem by its files' bytes.
  std::optional<std::uint64_t> fingerprint;
  std::string encoding;  // Of a model's files; empty for UTF-8.
  // If its Python function gives problems of from_numpy: indices into Study::files of their
  // recordings, by the instance's PythonSeed in decimal, or under "" if all instances are one.
  std::map<std::string, int> recordings;
  Settings transform;  // How methods see the problem. These are in its key, and in no seed.

  [[nodiscard]] std::string TaggedLabel() const {
    return study.empty() ? label : study + ": " + label;
  }
};

// The settings with the defaults.
[[nodiscard]] Settings AllSettings(const ProblemCase& problem);

// One point of a [[method]]'s grid. Its settings hold every parameter, and its label is unique
// among the methods on one problem. Where problems give their own delta, several share one label.
struct MethodCase : GridPoint {
  bool randomized = true;
  bool counts_qps = true;
  bool reproducible = true;

  // If set, a run begins again from random starts until its budget or target ends it, and these
  // are the limits of each start.
  std::optional<Budget> restart;
  int place = 0;  // Rises with the order of the suite file. It is in no key.
  // In a result, the names of all own counts of its runs. There `counts_qps` is also true for an
  // outside method that has counted QPs. A run that lacks such a count has 0 of it.
  Names own_counts = {};
};

// The settings, and for a method that restarts also `restart` and its limits, as `restart_qps`.
[[nodiscard]] Settings AllSettings(const MethodCase& method);

// The limits that a budget sets, by their names in a suite.
[[nodiscard]] Settings LimitsByName(const Budget& budget);

// All replicates of one method on one problem.
struct Cell {
  int problem = 0;         // Index into Study::problems.
  int method = 0;          // Index into Study::methods.
  std::int64_t first = 0;  // The place of its replicate 0 among all runs.
  std::uint64_t key = 0;   // A hash of all that defines its runs but their draws and budget.
};

// What is kept beside the table of runs.
struct Storage {
  bool points = true;
  bool histories = true;
  std::int64_t history_limit = 500;  // A longer history is thinned to about this length.
};

struct Study {
  std::string name;
  std::string description;
  std::uint64_t seed = 0;
  Storage storage;
  std::string text;  // The suite file as written.
  std::vector<SourceFile> files;
  // All three are in the order of the results, which does not depend on the order in the file.
  std::vector<ProblemCase> problems;
  std::vector<MethodCase> methods;
  std::vector<Cell> cells;

  [[nodiscard]] std::int64_t runs() const;
  // The cell that holds the run at this place.
  [[nodiscard]] int CellAt(std::int64_t place) const;
  [[nodiscard]] const ProblemCase& ProblemOf(int cell) const {
    return problems[cells[cell].problem];
  }
  [[nodiscard]] const MethodCase& MethodOf(int cell) const { return methods[cells[cell].method]; }
  // The problem's budget, with a default limit added if nothing else is sure to end a run.
  [[nodiscard]] Budget BudgetOf(int cell) const;
};

// A study may hold this many runs, in this many cells.
inline constexpr std::int64_t kMaxRuns = 20'000'000;
inline constexpr std::int64_t kMaxCells = 100'000;

// Which of `count` shards the run at this place falls to.
[[nodiscard]] std::int64_t ShardOf(std::int64_t place, std::int64_t count);

// Part `index` of `count` of a study's runs.
struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;

  [[nodiscard]] bool Holds(std::int64_t place) const { return ShardOf(place, count) == index; }
};

}  // namespace qdlab
