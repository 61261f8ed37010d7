#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "qdlab/analysis/run_log.h"
#include "qdlab/analysis/subject.h"
#include "qdlab/experiments/results.h"

namespace qdlab {

// A file's name as a report shows it. An absolute path would tell readers the names of the author's
// account and folders, so only its last part is kept.
[[nodiscard]] inline std::string WithoutFolders(const std::filesystem::path& path) {
  return (path.is_absolute() ? path.filename() : path).string();
}

struct Source {
  std::filesystem::path path;
  std::optional<ResultHeader> header = {};  // Empty for a CSV file.

  // As a report may show it.
  [[nodiscard]] std::string name() const { return WithoutFolders(path); }
};

// The runs of some files, together.
class Dataset {
 public:
  std::vector<Source> sources;
  std::vector<Subject> problems;
  std::vector<Subject> methods;
  std::deque<LoggedRun> runs;      // After reading, by problem, method, instance and start.
  Names counts;                    // Those that methods count themselves.
  std::vector<std::string> notes;  // Sentences on what is missing or was assumed.

  // The index of the problem with this study and label, or the method with this label. A subject
  // that is new is added. A method keeps only the settings on which all of its label agree.
  int AddProblem(const Subject& problem);
  int AddMethod(const Subject& method);

  // A log for runs of this method from the last source.
  [[nodiscard]] RunLog& AddLog(int method);
  // The same for another solver's runs on these problems. It is a method of its own if an earlier
  // file has that label on one of them.
  [[nodiscard]] RunLog& AddOutsideLog(const std::string& label, const std::set<int>& on_problems);

  // Once all runs are added, puts them in their order.
  void SortRuns();

  // Whether the runs are those of plain tables of costs, which no tolerance changes.
  [[nodiscard]] bool VerdictsAreGiven() const;

  // Adds a note, unless it is there already.
  void Note(std::string_view sentence);

  // A label that stands for something else in an earlier file gets the name of the last source
  // before it, and a note, so that runs of different things are never pooled.
  [[nodiscard]] Subject Qualified(Subject subject, std::string_view kind);

 private:
  std::map<std::pair<std::string, std::string>, int> problem_index_;
  std::map<std::string, int> method_index_;
  std::vector<std::shared_ptr<RunLog>> logs_;
};

// A report holds all runs in memory, at about 500 bytes each.
inline constexpr std::int64_t kMostReportedRuns = 5'000'000;

// How to read other solvers' results.
struct ImportOptions {
  std::string encoding = {};         // Of a file that is not UTF-8 and has no byte-order mark.
  Cost table_cost = Cost::kUnnamed;  // What a plain table of costs counts.
};

// Reads result files and, for names that end in .csv, .tsv or .txt, other solvers' results. Throws
// InputError for a bad file, for runs from one start that disagree on its value, or if there is no
// run at all, or too many.
[[nodiscard]] Dataset ReadDataset(const std::vector<std::filesystem::path>& paths,
                                  const ImportOptions& options = {});

}  // namespace qdlab
