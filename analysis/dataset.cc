#include "qdlab/analysis/dataset.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>
#include <tuple>

#include "qdlab/analysis/readers.h"
#include "qdlab/core/error.h"
#include "qdlab/experiments/run/message.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Values of one start may differ by this share, since other solvers' files round them.
constexpr double kStartValueSlack = 1e-3;

bool NamesTextTable(const std::filesystem::path& path) {
  const std::string extension = boost::to_lower_copy(path.extension().string());
  return extension == ".csv" || extension == ".tsv" || extension == ".txt";
}

// Equal starts of one problem have equal values. If they do not, the runs began elsewhere or the
// problems are two that share a name, and either way a comparison would mislead.
void RequireEqualStarts(const Dataset& dataset) {
  std::map<std::pair<std::uint64_t, std::uint64_t>, const LoggedRun*> firsts;  // On one problem.
  for (const LoggedRun& run : dataset.runs) {
    if (!std::isfinite(run.f_start)) continue;
    if (!firsts.empty() && firsts.begin()->second->problem != run.problem) firsts.clear();
    const LoggedRun& first = *firsts.try_emplace({run.instance, run.start}, &run).first->second;
    // Within one result file, a method may have moved its start into the bounds.
    const int source = run.log->source();
    if (source == first.log->source() && dataset.sources[source].header) continue;
    const double size = 1 + std::abs(first.f_start);
    if (std::abs(run.f_start - first.f_start) <= kStartValueSlack * size) continue;
    const auto describe = [&](const LoggedRun& one) {
      return fmt::format("{:.7g} for '{}' in {}",
                         dataset.problems[one.problem].InUsersSense(one.f_start),
                         dataset.methods[one.log->method()].label(),
                         dataset.sources[one.log->source()].path.string());
    };
    throw InputError(Printable(fmt::format(
        "f_start of '{}', start {}, is {} but {}; runs with the same numbers must have the same "
        "problem and start ('qdlab export FILE.h5 --starts' prints ours)",
        dataset.problems[run.problem].label(), run.start_number, describe(run), describe(first))));
  }
}

}  // namespace

int Dataset::AddProblem(const Subject& problem) {
  const auto [entry, added] = problem_index_.emplace(std::pair(problem.study, problem.label()),
                                                     static_cast<int>(problems.size()));
  if (added) problems.push_back(problem);
  return entry->second;
}

int Dataset::AddMethod(const Subject& method) {
  const auto [entry, added] =
      method_index_.emplace(method.label(), static_cast<int>(methods.size()));
  if (added) methods.push_back(method);
  std::erase_if(methods[entry->second].settings, [&](const auto& setting) {
    const auto other = method.settings.find(setting.first);
    return other != method.settings.end() && other->second != setting.second;
  });
  return entry->second;
}

RunLog& Dataset::AddLog(int method) {
  return *logs_.emplace_back(
      std::make_shared<RunLog>(method, static_cast<int>(sources.size()) - 1));
}

RunLog& Dataset::AddOutsideLog(const std::string& label, const std::set<int>& on_problems) {
  const auto same = method_index_.find(label);
  const bool taken =
      same != method_index_.end() && std::ranges::any_of(runs, [&](const auto& run) {
        return run.log->method() == same->second && on_problems.contains(run.problem);
      });
  const Subject method = OutsideSubject(label);
  return AddLog(AddMethod(taken ? Qualified(method, "method") : method));
}

void Dataset::SortRuns() {
  std::ranges::sort(runs, {}, [](const LoggedRun& run) {
    return std::tuple(run.problem, run.log->method(), run.instance, run.start, run.log->source(),
                      run.row);
  });
  std::map<const RunLog*, std::vector<LoggedRun*>> by_log;
  for (LoggedRun& run : runs) by_log[run.log].push_back(&run);
  for (const std::shared_ptr<RunLog>& log : logs_) log->Arrange(by_log[log.get()]);
}

bool Dataset::VerdictsAreGiven() const {
  return !runs.empty() && runs.front().reference_kind == ReferenceKind::kGiven;
}

void Dataset::Note(std::string_view sentence) {
  std::string note = Printable(WithoutPrivatePaths(sentence));
  if (std::ranges::find(notes, note) == notes.end()) notes.push_back(std::move(note));
}

Subject Dataset::Qualified(Subject subject, std::string_view kind) {
  const std::filesystem::path& path = sources.back().path;
  const auto namesakes = std::ranges::count(
      sources, path.stem(), [](const Source& source) { return source.path.stem(); });
  const std::string label = subject.label();
  std::string file = path.stem().string();
  if (namesakes > 1)
    file = path.is_absolute() ? fmt::format("{} ({})", file, namesakes) : path.string();
  subject.group = fmt::format("{}: {}", file, subject.group);
  Note(
      fmt::format("'{}' in {} is not the {} of that name in an earlier file, so it is called '{}'.",
                  label, sources.back().name(), kind, subject.label()));
  return subject;
}

Dataset ReadDataset(const std::vector<std::filesystem::path>& paths, const ImportOptions& options) {
  Dataset dataset;
  // Result files go first, since other solvers' runs are paired with theirs.
  std::vector<std::filesystem::path> results = paths;
  std::erase_if(results, NamesTextTable);
  AddResultFiles(results, dataset);
  for (const std::filesystem::path& path : paths) {
    if (NamesTextTable(path)) AddOutsideResults(path, options, dataset);
  }
  if (dataset.runs.empty()) throw InputError("there is no finished run to report on");
  if (std::ranges::any_of(dataset.runs, [&](const LoggedRun& run) {
        return (run.reference_kind == ReferenceKind::kGiven) != dataset.VerdictsAreGiven();
      })) {
    throw InputError(
        "a plain table of costs has no values of f, so it cannot be judged beside runs that have; "
        "give it the columns method and f");
  }
  dataset.SortRuns();
  RequireEqualStarts(dataset);
  return dataset;
}

}  // namespace qdlab
