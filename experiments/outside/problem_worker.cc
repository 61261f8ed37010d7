#include "qdlab/experiments/outside/problem_worker.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/hex.hpp>
#include <limits>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/patience.h"
#include "qdlab/experiments/outside/process_pool.h"
#include "qdlab/experiments/outside/protocol.h"
#include "qdlab/experiments/outside/python_worker.h"
#include "qdlab/experiments/resume/segment.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// A record has a run's point and history, however long.
constexpr std::size_t kLongestRecordLine = std::numeric_limits<std::int32_t>::max();
// A worker stops a run at its limit on time. It has this long to make the instance and to finish an
// evaluation, before we take the problem to hang.
constexpr double kSecondsPastLimit = 60;

// The rest of the worker's answer. It throws the cause if the answer is a refusal.
std::string AskProblemWorker(MethodProcess& worker, const std::string& request) {
  worker.ready = false;
  worker.child->ForgetErrors();
  worker.child->Send(request + '\n');
  const ProtocolLine line = ReadProtocolLine(*worker.child, kLongestRecordLine);
  if (line.word == "refused") throw InputError(Excerpt(line.rest, kLongestTextLine));
  if (line.word != "answer") throw MethodFailure("the worker wrote " + line.Quoted());
  return std::string(line.rest);
}

std::string RecordingKey(const ProblemCase& problem, const InstanceSeeds& seeds) {
  return problem.seeded ? std::to_string(PythonSeed(seeds)) : "";
}

// Every worker is sent a study's files, so the recordings of a study may take this much in all.
// Runs on later instances replay as other Python problems do.
constexpr std::size_t kMostRecordedBytes = std::size_t{64} << 20U;

void StoreRecordings(ProcessPool& pool, Study& study, ProblemCase& problem, std::size_t& room) {
  for (std::int64_t k = 0; k < (problem.seeded ? problem.design.instances : 1); ++k) {
    const InstanceSeeds seeds = SeedsOf(problem, {.instance = k});
    MethodProcess worker = pool.Take(problem.outside, kInfinity, nullptr);
    const std::string answer = AskProblemWorker(
        worker,
        fmt::format("record {} {} {}", room, PythonSeed(seeds), OptionsAsJson(problem.outside)));
    pool.Keep(std::move(worker));
    if (answer.empty()) return;
    const std::string bytes = boost::algorithm::unhex(answer);
    room -= std::min(room, bytes.size());
    problem.recordings[RecordingKey(problem, seeds)] = static_cast<int>(study.files.size());
    study.files.push_back({fmt::format("recording-{:016x}", Hasher(bytes).value()), bytes});
  }
}

void DescribeProblem(ProcessPool& pool, Study& study, ProblemCase& problem, std::size_t& room) {
  MethodProcess worker = pool.Take(problem.outside, kInfinity, nullptr);
  const std::vector<std::string> facts =
      Split(AskProblemWorker(worker, fmt::format("describe {} {}", PythonSeed(SeedsOf(problem, {})),
                                                 OptionsAsJson(problem.outside))),
            ' ');
  problem.variables = std::stoi(facts.at(0));
  problem.maximize = facts.at(1) == "1";
  problem.seeded = facts.at(2) == "1";
  pool.Keep(std::move(worker));
  if (facts.at(3) == "1") StoreRecordings(pool, study, problem, room);
}

}  // namespace

void DescribePythonProblems(Study& study) {
  if (std::ranges::count(study.problems, ProblemCase::Origin::kPython, &ProblemCase::origin) == 0) {
    return;
  }
  const Registry built_in = BuiltInRegistry();
  for (int cell = 0; cell < std::ssize(study.cells); ++cell) {
    const MethodCase& method = study.MethodOf(cell);
    if (study.ProblemOf(cell).outside && !method.outside &&
        std::ranges::count(built_in.methods(), method.name, &Method::name) == 0) {
      throw InputError(fmt::format(
          "the method '{}' is only in this C++ program, and so cannot run on the Python problem "
          "'{}'; make it a command, or leave it out with the problem's key 'methods'",
          Printable(method.label), Printable(study.ProblemOf(cell).label)));
    }
  }
  ProcessPool pool(study, {.in_place = true});
  std::size_t room = kMostRecordedBytes;
  for (ProblemCase& problem : study.problems) {
    try {
      if (problem.outside) DescribeProblem(pool, study, problem, room);
    } catch (const std::runtime_error& error) {
      throw InputError(
          fmt::format("problem '{}' cannot be used: {}", Printable(problem.label), error.what()));
    }
  }
}

const std::string* RecordingOf(const Study& study, const ProblemCase& problem,
                               const InstanceSeeds& seeds) {
  const auto found = problem.recordings.find(RecordingKey(problem, seeds));
  return found == problem.recordings.end() ? nullptr : &study.files[found->second].bytes;
}

RunRecord RunInProblemWorker(Binding& binding, int cell, std::int64_t replicate,
                             const ExecuteOptions& options) {
  const Study& study = binding.study();
  const OutsideMethod& method = study.MethodOf(cell).outside;
  ProcessPool& pool = binding.processes();
  MethodProcess worker = pool.Take(study.ProblemOf(cell).outside, 0, options.cancel, options.alone);
  const double limit = options.ignore_clock ? kInfinity : study.BudgetOf(cell).seconds;
  worker.child->set_watch([&, silence = Silence()]() mutable {
    if (IsCancelled(options.cancel)) throw MethodFailure("cancelled");
    if (silence.Seconds(0) > limit + kSecondsPastLimit) {
      throw MethodFailure("it hung, and was killed long after the limit on time");
    }
  });
  // A fork could not keep an outside method's processes for the next run.
  const std::string answer = AskProblemWorker(
      worker, fmt::format("run {} {} {:d} {:d} {:d}", cell, replicate, options.ignore_clock,
                          options.alone || pool.IsIsolated(method), !method));
  RunRecord run;
  UnpackRun(boost::algorithm::unhex(answer.substr(2)), run);
  binding.process_use().shared = answer[0] == '1';
  binding.process_use().slowed = ReadProtocolLine(*worker.child).word == "slowed" && !options.alone;
  pool.Keep(std::move(worker), options.alone);
  return run;
}

}  // namespace qdlab
