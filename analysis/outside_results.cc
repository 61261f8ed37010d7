#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <tuple>

#include "qdlab/analysis/named_cells.h"
#include "qdlab/analysis/readers.h"
#include "qdlab/core/error.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Columns that pair a run with ours, and columns that only tell runs apart.
constexpr std::array kNumberingColumns = {"replicate", "instance", "start", "repeat"};
constexpr std::array kTagColumns = {"seed", "run", "trial"};
// Best known values that agree to this share are one value, printed to different lengths.
constexpr double kSameKnownValue = 1e-3;

template <typename Enumeration>
std::optional<Enumeration> Lookup(const auto& names, std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enumeration>(found - names.begin());
}

std::vector<std::string> OptionalColumns() {
  std::vector<std::string> names = {"method",    "f",         "study",   "status",
                                    "message",   "violation", "f_start", "best_known",
                                    "variables", "maximize",  "access"};
  names.insert(names.end(), kNumberingColumns.begin(), kNumberingColumns.end());
  names.insert(names.end(), kTagColumns.begin(), kTagColumns.end());
  for (const Cost cost : kStoredCosts) names.emplace_back(cost.column());
  return names;
}

std::vector<std::string> ReaderNotes(const NamedCells& cells, const std::filesystem::path& path) {
  std::vector<std::string> notes = cells.Warnings();
  if (!cells.unknown().empty()) {
    notes.push_back(fmt::format("{}: ignored {}: {}.", WithoutFolders(path),
                                Plural(std::ssize(cells.unknown()), "unknown column"),
                                Join(cells.unknown(), ", ")));
  }
  return notes;
}

bool HasCostColumn(const NamedCells& cells) {
  return std::ranges::any_of(kStoredCosts,
                             [&](const Cost& cost) { return cells.Has(cost.column()); });
}

class OutsideReader {
 public:
  OutsideReader(const std::filesystem::path& path, NamedCells& cells, Dataset& dataset)
      : path_(path), cells_(cells), dataset_(dataset) {
    dataset.sources.push_back({path});
    cells.Require("method");
    cells.Require("f");
    if (!HasCostColumn(cells)) {
      throw InputError(fmt::format(
          "{} has no cost: add a column qps, f_evals, grad_evals, seconds or iterations",
          Printable(path.string())));
    }
    for (const LoggedRun& run : dataset.runs) {
      const Subject& problem = dataset.problems[run.problem];
      starts_[run.problem].try_emplace({run.instance_number, run.start_number}, run.instance,
                                       run.start);
      if (!std::isnan(run.best_known)) {
        known_.emplace(std::pair(run.problem, run.instance_number),
                       problem.InUsersSense(run.best_known));
      }
    }
    for (int k = 0; k < std::ssize(dataset.problems); ++k) {
      problems_.emplace(dataset.problems[k].label(), k);
    }
  }

  void Read() {
    while (cells_.Next()) {
      for (const int problem : RowProblems()) AddRow(problem);
    }
    for (const std::string& note : ReaderNotes(cells_, path_)) dataset_.Note(note);
    const auto has = [&](const char* name) { return cells_.Has(name); };
    if (merged_rows_ && std::ranges::none_of(kNumberingColumns, has) &&
        std::ranges::none_of(kTagColumns, has)) {
      Note(
          "the rows of one problem and method are taken as the history of one run; if they are "
          "separate runs, number them in a column 'replicate'.");
    }
    NoteUnpairedStarts();
    std::map<std::string, RunLog*> logs;
    for (const std::string& label : labels_)
      logs[label] = &dataset_.AddOutsideLog(label, problems_of_[label]);
    for (auto& [key, rows] : runs_) AddRun(key, std::move(rows), *logs[key.method]);
  }

 private:
  using Numbers = std::pair<std::int64_t, std::int64_t>;  // Of an instance and a start.
  using Identity = std::pair<std::uint64_t, std::uint64_t>;

  struct Key {
    int problem = 0;
    std::string method;
    Numbers numbers;
    std::int64_t repeat = 0;
    std::vector<std::string> tags;

    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 of the generated comparisons.
    auto operator<=>(const Key&) const = default;
  };

  struct Rows {
    RunCourse course;
    std::string status;
    int count = 0;
  };

  void Note(std::string_view text) {
    dataset_.Note(fmt::format("{}: {}", WithoutFolders(path_), text));
  }

  // A row that names no study joins every study that has its problem.
  std::vector<int> RowProblems() {
    const std::string label = cells_.Label("problem");
    const std::string study = cells_.Text("study");
    std::vector<int> found;
    for (auto [entry, end] = problems_.equal_range(label); entry != end; ++entry) {
      if (study.empty() || dataset_.problems[entry->second].study == study) {
        found.push_back(entry->second);
      }
    }
    if (found.empty()) {
      if (!starts_.empty()) {
        Note(fmt::format("'{}'{} is no problem of the earlier files, so its runs have no pairs.",
                         label, study.empty() ? "" : fmt::format(" of the study '{}'", study)));
      }
      Subject subject = OutsideSubject(label);
      subject.study = study;
      subject.variables = static_cast<int>(cells_.Index("variables", 0));
      subject.maximize = cells_.Switch("maximize");
      found.push_back(dataset_.AddProblem(subject));
      problems_.emplace(label, found.back());
    }
    return found;
  }

  // What a row says of its problem must agree with what is known, or two models share the name.
  void RequireSameProblem(const Key& key) {
    const Subject& problem = dataset_.problems[key.problem];
    const auto refuse = [&](std::string_view column, const auto& value) {
      cells_.Refuse(column, Printable(fmt::format("{}, as in the other runs of '{}' (give another "
                                                  "problem another name)",
                                                  value, problem.label())));
    };
    const std::int64_t variables = cells_.Index("variables", problem.variables);
    if (problem.variables > 0 && variables != problem.variables) {
      refuse("variables", problem.variables);
    }
    if (!cells_.Text("maximize").empty() && cells_.Switch("maximize") != problem.maximize) {
      refuse("maximize", problem.maximize);
    }
    const double stated = cells_.Number("best_known");
    if (std::isnan(stated)) return;
    const double known = known_.try_emplace({key.problem, key.numbers.first}, stated).first->second;
    if (std::abs(stated - known) > kSameKnownValue * (1 + std::abs(known))) {
      refuse("best_known", known);
    }
  }

  Key KeyOfRow(int problem) {
    const std::int64_t replicate = cells_.Index("replicate", 0);
    Key key = {problem,
               cells_.Label("method"),
               {cells_.Index("instance", replicate), cells_.Index("start", replicate)},
               cells_.Index("repeat", replicate),
               {}};
    for (const char* column : kTagColumns) key.tags.push_back(cells_.Text(column));
    return key;
  }

  // The row's costs, which are those of its run so far.
  void AddCostsOfRow(RunCourse& course) {
    for (const Cost cost : kStoredCosts) {
      if (!cells_.Has(cost.column())) continue;
      double amount = cells_.Amount(cost.column());
      if (cost != Cost::kSeconds && std::ceil(amount) > amount) {
        Note(fmt::format("{} is a count, so its fractions were rounded up.", cost.column()));
        amount = std::ceil(amount);
      }
      Vector& amounts = course.amounts[cost];
      if (!amounts.empty() &&
          (amount < amounts.back() || std::isnan(amount) != std::isnan(amounts.back()))) {
        cells_.Refuse(cost.column(),
                      "the run's earlier row to have this cost too, and no higher (tell separate "
                      "runs apart with a column 'replicate')");
      }
      amounts.push_back(amount);
    }
  }

  void AddRow(int problem) {
    const Key key = KeyOfRow(problem);
    RequireSameProblem(key);
    if (!problems_of_.contains(key.method)) labels_.push_back(key.method);
    problems_of_[key.method].insert(problem);
    Rows& rows = runs_[key];
    const double f = cells_.Number("f");
    AddCostsOfRow(rows.course);
    merged_rows_ |= ++rows.count > 1;
    rows.course.f.push_back(cells_.Number("violation") > kFeasibility ? kNan : f);
    rows.status = cells_.Text("status");
    rows.course.summary.message = cells_.Text("message");
    const std::optional<Access> access = Lookup<Access>(kAccessNames, cells_.Text("access"));
    if (!access) cells_.Refuse("access", "values, subgradients, pieces or hessians");
    rows.course.summary.access = std::max(rows.course.summary.access, *access);
    const auto take = [&](std::string_view name, double& field) {
      if (const double value = cells_.Number(name); !std::isnan(value)) field = value;
    };
    take("f_start", rows.course.summary.f_start);
    take("best_known", rows.course.best_known);
  }

  // Null unless the earlier files have a run on that problem with those numbers.
  [[nodiscard]] const Identity* OurStart(const Key& key) const {
    const auto ours = starts_.find(key.problem);
    if (ours == starts_.end() || !ours->second.contains(key.numbers)) return nullptr;
    return &ours->second.at(key.numbers);
  }

  void AddRun(const Key& key, Rows rows, RunLog& log) {
    const std::optional<Status> status = Lookup<Status>(kStatusNames, rows.status);
    RunCourse& course = rows.course;
    course.summary.status = status.value_or(Status::kReturned);
    if (!status) course.foreign_status = rows.status.empty() ? "finished" : rows.status;
    // The run ends with its last row.
    for (auto& [cost, amounts] : course.amounts) amounts.push_back(amounts.back());
    LoggedRun& run =
        dataset_.runs.emplace_back(log.Add(course, {}, dataset_.problems[key.problem]));
    run.problem = key.problem;
    const Identity* ours = OurStart(key);
    std::tie(run.instance, run.start) = ours != nullptr ? *ours : Identity(key.numbers);
    run.instance_number = static_cast<int>(key.numbers.first);
    run.start_number = static_cast<int>(key.numbers.second);
    run.coarse = rows.count == 1;
  }

  // For each method: its runs from starts that the earlier files lack, and theirs that it lacks.
  void NoteUnpairedStarts() {
    struct Pairing {
      std::set<std::pair<int, Identity>> met;
      std::set<std::string> studies;
      std::vector<const Key*> strays;
    };
    std::map<std::string, Pairing> methods;
    for (const auto& [key, rows] : runs_) {
      if (!starts_.contains(key.problem)) continue;
      Pairing& pairing = methods[key.method];
      pairing.studies.insert(dataset_.problems[key.problem].study);
      if (const Identity* ours = OurStart(key)) {
        pairing.met.emplace(key.problem, *ours);
      } else {
        pairing.strays.push_back(&key);
      }
    }
    const auto place = [&](int problem, const Numbers& numbers) {
      return fmt::format("'{}', instance {}, start {}", dataset_.problems[problem].label(),
                         numbers.first, numbers.second);
    };
    for (auto& [method, pairing] : methods) {
      if (!pairing.strays.empty()) {
        Note(
            fmt::format("'{}' has {} from a start that matches none of the earlier files, whose "
                        "numbers count from 0; the first is {}.",
                        method, Plural(std::ssize(pairing.strays), "run"),
                        place(pairing.strays[0]->problem, pairing.strays[0]->numbers)));
      }
      std::vector<std::string> missing;
      for (const auto& [problem, starts] : starts_) {
        if (!pairing.studies.contains(dataset_.problems[problem].study)) continue;
        for (const auto& [numbers, identity] : starts) {
          if (pairing.met.emplace(problem, identity).second)
            missing.push_back(place(problem, numbers));
        }
      }
      if (missing.empty()) continue;
      Note(fmt::format(
          "'{}' has no run from {} of the {} of the earlier files; the first is {}. "
          "Profiles use only the starts that all of their methods have.",
          method, missing.size(), Plural(std::ssize(pairing.met), "start"), missing[0]));
    }
  }

  std::filesystem::path path_;
  NamedCells& cells_;
  Dataset& dataset_;
  std::multimap<std::string, int> problems_;
  // Of the earlier files: the identities behind each problem's instance and start numbers.
  std::map<int, std::map<Numbers, Identity>> starts_;
  std::map<std::pair<int, std::int64_t>, double> known_;  // By problem and instance number.
  std::vector<std::string> labels_;                   // Of the methods, in the order of the file.
  std::map<std::string, std::set<int>> problems_of_;  // By method.
  std::map<Key, Rows> runs_;
  bool merged_rows_ = false;
};

// Labels that a person typed may differ by accident, which would split a method or a problem in
// two.
void NoteLookAlikes(const std::vector<Subject>& subjects, std::string_view kind, Dataset& dataset) {
  std::map<std::string, std::string> spellings;
  for (const Subject& subject : subjects) {
    const std::string label = subject.label();
    std::string folded = FoldName(label);
    if (folded.ends_with('.')) folded.pop_back();
    const std::string& first = spellings.try_emplace(folded, label).first->second;
    if (first != label) {
      dataset.Note(fmt::format("'{}' and '{}' are taken as two {}.", std::min(first, label),
                               std::max(first, label), kind));
    }
  }
}

}  // namespace

void AddOutsideResults(const std::filesystem::path& path, const ImportOptions& options,
                       Dataset& dataset) {
  NamedCells cells(path, options.encoding, {"problem"}, OptionalColumns());
  const std::size_t before = dataset.runs.size();
  if (cells.Has("method") || cells.Has("f") || HasCostColumn(cells) || cells.unknown().empty()) {
    OutsideReader(path, cells, dataset).Read();
  } else {
    AddCostTable(path, options, dataset);
  }
  if (dataset.runs.size() == before)
    throw InputError(Printable(path.string() + " has a header, but no row of results"));
  NoteLookAlikes(dataset.problems, "problems", dataset);
  NoteLookAlikes(dataset.methods, "methods", dataset);
}

PinnedValues ReadPinnedValues(const std::filesystem::path& path, const std::string& encoding) {
  // The report's own references.csv has a column `kind`.
  NamedCells cells(path, encoding, {"problem", "reference"}, {"instance", "kind"});
  PinnedValues pinned;
  while (cells.Next()) {
    const double value = cells.Number("reference");
    if (std::isnan(value)) continue;
    const std::string problem = cells.Label("problem");
    const auto entry =
        pinned.values.emplace(std::pair(problem, cells.Index("instance", kEveryInstance)), value);
    if (entry.first->second != value) cells.Refuse("reference", "one value for each instance");
  }
  if (pinned.values.empty()) throw InputError(Printable(path.string() + " has no reference value"));
  pinned.notes = ReaderNotes(cells, path);
  return pinned;
}

}  // namespace qdlab
