// qdlab.run.

#include <mutex>
#include <optional>
#include <utility>

#include "qdlab/cli/commands/run_display.h"
#include "qdlab/experiments/runner.h"
#include "qdlab/experiments/suite.h"
#include "qdlab/plots/blocks/blocks.h"
#include "qdlab/python/binding/binding.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// What the threads of a running suite have to tell. It waits here for the caller's thread, since
// that is the one whose output a notebook shows in the cell.
class SuiteNews {
 public:
  void Show(const Progress& progress) {
    const std::lock_guard lock(mutex_);
    progress_ = progress;
  }
  void Warn(const std::string& warning) {
    const std::lock_guard lock(mutex_);
    warnings_.push_back(warning);
  }
  void Echo(std::string_view output) {
    const std::lock_guard lock(mutex_);
    output_ += output;
  }

  void Deliver(const py::kwargs& request) {
    std::unique_lock lock(mutex_);
    const Progress progress = progress_;
    const std::vector<std::string> warnings = std::exchange(warnings_, {});
    const std::string output = std::exchange(output_, {});
    lock.unlock();
    if (!output.empty()) request["echo"](py::bytes(output));
    if (progress.total > 0) request["show"](progress.done, progress.total);
    for (const std::string& warning : warnings) request["warn"](TextOf(warning));
  }

 private:
  std::mutex mutex_;
  Progress progress_;
  std::vector<std::string> warnings_;
  std::string output_;  // What the suite's own code has printed.
};

RunOutcome RunAndTell(const Suite& suite, RunOptions options, SuiteNews& news) {
  for (const std::string& warning : suite.warnings) news.Warn(warning);
  Study stored = suite.study;
  FailureTally failures(stored);
  options.on_study = [&](const Study& study) { stored = study; };
  options.on_result = [&](const RunRecord& run) { failures.Add(run); };
  options.on_progress = [&](const Progress& progress) { news.Show(progress); };
  options.on_warning = [&](const std::string& warning) { news.Warn(warning); };
  options.on_output = [&](std::string_view output) { news.Echo(output); };
  const RunOutcome outcome = RunStudy(suite.study, TheRegistry(), options);
  if (outcome.complete) news.Show({.done = outcome.computed, .total = outcome.computed});
  for (const std::string& line : Split(failures.Text(), '\n')) {
    if (!line.empty()) news.Warn(line);
  }
  return outcome;
}

// The keywords come from qdlab.run. `text`, unless it is None, stands in place of the suite's file.
py::tuple RunRequestedSuite(const py::kwargs& request) {
  const auto name = request["suite"].cast<std::string>();
  const auto text = request["text"].cast<std::optional<std::string>>();
  const auto shard = request["shard"].cast<std::pair<std::int64_t, std::int64_t>>();
  RunOptions options = {.output = request["output"].cast<std::string>(),
                        .shard = {shard.first, shard.second},
                        .jobs = request["jobs"].cast<int>(),
                        .discard = request["discard"].cast<bool>(),
                        .command = request["command"].cast<std::string>(),
                        .retry = request["retry"].cast<bool>()};
  SuiteNews news;
  RunOutcome outcome;
  const auto work = [&](const std::atomic<bool>& cancel) {
    const std::lock_guard files(ResultFilesMutex());
    const Suite suite =
        text ? ParseSuite(*text, name, TheRegistry()) : LoadSuite(name, TheRegistry());
    // A fault in a figure's block should show now, and not after the runs.
    static_cast<void>(ReadBlocks(suite.study.text, name));
    options.cancel = &cancel;
    outcome = RunAndTell(suite, options, news);
  };
  RunInterruptibly(work, [&] { news.Deliver(request); });
  news.Deliver(request);
  return py::make_tuple(outcome.computed, outcome.kept);
}

}  // namespace

std::mutex& ResultFilesMutex() {
  static std::mutex mutex;
  return mutex;
}

void BindSuites(py::module_& module) { module.def("run", RunRequestedSuite); }

}  // namespace qdlab
