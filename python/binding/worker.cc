// A worker's side of the harness.

#include "qdlab/python/binding/worker.h"

#include <boost/algorithm/hex.hpp>
#include <cstdio>
#include <memory>
#include <string>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/python_worker.h"
#include "qdlab/experiments/resume/segment.h"
#include "qdlab/experiments/run/execute.h"
#include "qdlab/experiments/store/study_json.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"

namespace qdlab {
namespace {

// The worker holds the GIL throughout.
PythonProblems ProblemsOfBrief(const py::object& brief) {
  const py::object make = brief.attr("make_problem");
  const py::object describe = brief.attr("sources").attr("describe");
  return {[make](const ProblemCase& problem, const InstanceSeeds& seeds) {
            const py::object made = make(HashText(ProgramId(problem.outside)),
                                         OptionsAsJson(problem.outside), PythonSeed(seeds));
            return InstanceOf(made);
          },
          [describe](const std::exception& error) -> std::string {
            const auto* const raised = dynamic_cast<const py::error_already_set*>(&error);
            if (raised == nullptr) return error.what();
            if (raised->trace()) raised->value().attr("__traceback__") = raised->trace();
            return describe(raised->value()).cast<std::string>();
          }};
}

// A worker's copy of the study, and the code behind its names. `brief` is a Brief of
// _worker_brief.py.
struct StudyServer {
  StudyServer(const py::object& brief, Surroundings surroundings)
      : study(StudyFromJson(
            brief.attr("study").cast<std::string>(),
            [&](int k) { return brief.attr("files")[py::int_(k)].cast<std::string>(); })),
        binding(study, TheRegistry(), /*trust=*/true, std::move(surroundings)) {}

  const Study study;
  Binding binding;
};

// Makes the runs that the journal orders, on instances that it builds itself. See Journal.
class MethodServer : StudyServer {
 public:
  MethodServer(const py::object& brief, int journal)
      : StudyServer(brief, {.python = ProblemsOfBrief(brief)}),
        journal_(Descriptor(journal), MostVariables(study)) {}

  // Builds the instance, so that the forks in which runs are made need not. A Python problem is
  // left to each fork, since making it may change its module.
  bool Prepare() { return study.ProblemOf(journal_.header().order.cell).outside || MakeProblem(); }

  // `drain` returns when the harness has emptied the log. False, with nothing done, if this process
  // lacks the problem, as it lacks those of a user's C++ program.
  bool Run(const py::function& run, const py::function& drain) {
    const Problem* const problem = MakeProblem();
    const Journal::Order order = journal_.header().order;
    const ConstSpan start = journal_.start(order.variables);
    if (!problem || ProblemFingerprint(*problem, start) != order.fingerprint) return false;

    const Options options = {.budget = order.budget.Get(),
                             .target = order.target,
                             .seed = order.seed,
                             .on_iteration = [&](const Iteration& iteration) {
                               // The harness has seen the start itself.
                               if (iteration.winner != Winner::kStart && !journal_.Log(iteration))
                                 drain();
                             }};
    const Method method = OutsideSolver([&](Oracle& oracle, ConstSpan x) {
      const auto after = [&] {
        journal_.Note(oracle.summary(), oracle.Seconds(), oracle.ended());
        SetBusy(false);
      };
      SetBusy(false);
      return SolveInPython(run, oracle, x, {[&] { SetBusy(true); }, after});
    });
    const Summary summary =
        MinimizeTransformed(*problem, start, options, method,
                            TransformationOf(study.ProblemOf(order.cell), order.replicate));
    journal_.Note(summary, summary.seconds, /*ended=*/true);
    return true;
  }

  void SetBusy(bool busy) { journal_.header().busy.store(busy, std::memory_order_relaxed); }

 private:
  const Problem* MakeProblem() {
    const Journal::Order& order = journal_.header().order;
    try {
      const Problem* const problem = binding.InstanceOf(order.cell, order.replicate).problem.get();
      return problem->shape().variables == order.variables ? problem : nullptr;
    } catch (const InputError&) {
      return nullptr;
    }
  }

  Journal journal_;
};

// Makes a run on a Python problem, and returns the line that tells RunInProblemWorker of it.
std::string RunOnProblem(StudyServer& server, int cell, std::int64_t replicate, bool ignore_clock,
                         bool alone) {
  std::string record;
  PackRun(Execute(server.binding, cell, replicate, {.ignore_clock = ignore_clock, .alone = alone}),
          record);
  return (server.binding.process_use().shared ? "1 " : "0 ") + boost::algorithm::hex(record);
}

}  // namespace

void BindWorker(py::module_& module) {
  py::module_ worker = module.def_submodule("worker");
  worker.def("code_identity", CodeIdentity);
  worker.def("flush_c_streams", [] { std::fflush(nullptr); });
  py::class_<MethodServer>(worker, "MethodServer")
      .def(py::init<const py::object&, int>())
      .def("prepare", &MethodServer::Prepare)
      .def("run", &MethodServer::Run)
      .def("set_busy", &MethodServer::SetBusy);
  py::class_<StudyServer>(worker, "ProblemServer")
      .def(py::init([](const py::object& brief, const std::string& watch, bool in_place) {
        return std::make_unique<StudyServer>(
            brief,
            Surroundings{.in_place = in_place, .watch = watch, .python = ProblemsOfBrief(brief)});
      }))
      .def("run", RunOnProblem);
}

}  // namespace qdlab
