#include "qdlab/experiments/outside/python_worker.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <set>

#include "python_facts.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/journal.h"
#include "qdlab/experiments/outside/protocol.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/study_json.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

struct PythonHost {
  std::string interpreter;
  std::filesystem::path package_parent;
};

// The current folder leaves sys.path, so that no file of the user's hides a module that we need.
// The arguments are the folder that holds our package, and whether it goes before all others.
constexpr std::string_view kWorkerScript = R"(import sys
sys.path = [entry for entry in sys.path if entry]
if sys.argv[1] and sys.argv[1] not in sys.path:
    sys.path.insert(0 if sys.argv[2] == "first" else len(sys.path), sys.argv[1])
del sys.argv[1:]
from qdlab._worker import main
main())";

// The package that was built or installed with this program; empty if there is none.
std::filesystem::path PackageBesideProgram() {
  std::error_code ignored;
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const std::filesystem::path& parent : {folder / "python", folder.parent_path() / "python",
                                              folder.parent_path() / QDLAB_PYTHON_INSTALL_DIR}) {
    if (parent.is_absolute() && std::filesystem::exists(parent / "qdlab/_worker.py", ignored)) {
      return parent;
    }
  }
  return {};
}

// A process has one interpreter, so this is a fact about the process.
PythonHost& TheHost() {
  static PythonHost host = {
      FindProgram(QDLAB_PYTHON_INTERPRETER, {}) ? QDLAB_PYTHON_INTERPRETER : "python3",
      PackageBesideProgram()};
  return host;
}

}  // namespace

void SetPythonHost(std::string interpreter, std::filesystem::path package_parent) {
  TheHost() = {std::move(interpreter), std::move(package_parent)};
}

std::vector<std::string> WorkerCommand() {
  const PythonHost& host = TheHost();
  const char* const chosen = std::getenv("QDLAB_PYTHON");
  const bool own_choice = chosen != nullptr && *chosen != '\0';
  const std::string interpreter = own_choice ? chosen : host.interpreter;
  // Another interpreter may have a qdlab that was built for it, which must then win.
  return {FindProgram(interpreter, {}).value_or(interpreter),
          "-B",
          "-c",
          std::string(kWorkerScript),
          host.package_parent,
          own_choice ? "last" : "first"};
}

std::string OptionsAsJson(const OutsideMethod& method) {
  std::vector<std::string> members;
  members.reserve(method.options.size());
  for (const auto& option : method.options) {
    members.push_back(nlohmann::json(option.first).dump() + ':' + option.second);
  }
  return '{' + Join(members, ",") + '}';
}

std::string BriefWorker(Channel& worker, const Study& study, const OutsideMethod& code,
                        const std::filesystem::path& watch, bool in_place) {
  const std::string study_json = StudyToJson(study);
  nlohmann::json brief = {{"program", HashText(ProgramId(code))},
                          {"scipy", code.kind == OutsideMethod::Kind::kScipy},
                          {"code", CodeIdentity()},
                          {"journal", ChildProcess::kSharedDescriptor},
                          {"watch", watch.string()},
                          {"in_place", in_place},
                          {"study_bytes", study_json.size()},
                          {"files", nlohmann::json::array()}};
  for (const SourceFile& file : study.files) {
    brief["files"].push_back({{"name", file.name}, {"bytes", file.bytes.size()}});
  }
  for (const OutsideMethod* other : OutsideCodeOf(study)) {
    std::vector<int> sources;
    for (const CodeFile& file : other->files) {
      if (file.role == CodeFile::Role::kDefining && file.file >= 0) sources.push_back(file.file);
    }
    nlohmann::json& program = brief["programs"][HashText(ProgramId(*other))];
    program["entry"] = other->entry;
    program["sources"] = sources;
    program["grid"].push_back(OptionsAsJson(*other));
  }
  std::set<std::string> problems;
  for (const ProblemCase& problem : study.problems) {
    if (problem.outside) problems.insert(HashText(ProgramId(problem.outside)));
  }
  brief["problems"] = problems;
  worker.Send(brief.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
  worker.Send(study_json);
  for (const SourceFile& file : study.files) worker.Send(file.bytes);

  // What an interpreter prints as it starts comes before the worker can divert it.
  for (;;) {
    const ProtocolLine line = ReadProtocolLine(worker);
    if (line.word == "imported") return Excerpt(line.rest);
    if (line.word == "unusable") throw MethodFailure(Excerpt(line.rest, kLongestTextLine));
  }
}

int MostVariables(const Study& study) {
  int most = 0;
  for (const ProblemCase& problem : study.problems) most = std::max(most, problem.variables);
  return most;
}

std::string CodeIdentity() {
  const std::map<std::string, std::string> facts = ThisExecution("").facts;
  return fmt::format("{} {} {} {} {}", facts.at("version"), facts.at("commit"), facts.at("dirty"),
                     sizeof(Journal::Header), sizeof(Iteration));
}

std::uint64_t ProblemFingerprint(const Problem& problem, ConstSpan x) {
  Point point = MakePoint(problem.shape(), x);
  problem.Evaluate(point);
  return Hasher(point.pieces, point.objective, point.violation).value();
}

}  // namespace qdlab
