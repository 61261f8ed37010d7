#include "qdlab/experiments/store/provenance.h"

#include <dlfcn.h>
#include <fmt/chrono.h>
#include <fmt/format.h>
#include <nlopt.h>
#include <sys/utsname.h>

#include <algorithm>
#include <boost/version.hpp>
#include <ctime>
#include <fstream>

#include "build_facts.h"
#include "qdlab/core/elementary.h"
#include "qdlab/core/error.h"
#include "qdlab/experiments/store/hdf5_file.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// The architecture, and what Linux says of the first core. On Arm that is a maker's and a part's
// number, and no name.
std::string CpuModel() {
  utsname system = {};
  std::string model = uname(&system) == 0 ? system.machine : "unknown";
  std::ifstream cores("/proc/cpuinfo");
  for (std::string line; std::getline(cores, line) && !line.empty();) {
    const std::vector<std::string> sides = Split(line, ':');
    const std::string& key = sides.front();
    if (key == "model name" || key == "cpu" || key == "CPU implementer" || key == "CPU part") {
      model += ' ' + sides.back();
    }
  }
  return model;
}

std::string LibraryVersions() {
  std::array<int, 3> nlopt{};
  nlopt_version(nlopt.data(), &nlopt[1], &nlopt[2]);
  return fmt::format("Boost {}.{}, HDF5 {}, NLopt {}.{}.{}, SLEEF {}, {}", BOOST_VERSION / 100000,
                     BOOST_VERSION / 100 % 1000, hdf5::Version(), nlopt[0], nlopt[1], nlopt[2],
                     SleefVersion(), QDLAB_LIBRARIES);
}

// The file that this code was loaded from. In the Python module, the executable is the interpreter.
std::string OwnFile() {
  static const char kOwnByte = 0;
  Dl_info loaded = {};
  const bool known = dladdr(&kOwnByte, &loaded) != 0 && loaded.dli_fname != nullptr;
  const std::string name = known ? loaded.dli_fname : "";
  return name.ends_with(".so") || name.find(".so.") != std::string::npos ? name : "/proc/self/exe";
}

// The commit would miss a user's own methods, and any edit that is not committed.
std::string ExecutableBytes() {
  constexpr std::uint64_t kLargest = 1ULL << 30U;
  try {
    return ReadFile(OwnFile(), kLargest);
  } catch (const InputError&) {
    return UniqueName();  // A build that we cannot identify is taken for a new one.
  }
}

}  // namespace

std::uint64_t ThisBuild() {
  static const std::uint64_t build =
      Hasher(ExecutableBytes(), LibraryVersions(), CpuModel()).value();
  return build;
}

Execution ThisExecution(const std::string& command) {
  return {.build = ThisBuild(),
          .facts = {{"command", command},
                    {"date", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)))},
                    {"version", QDLAB_VERSION},
                    {"commit", QDLAB_COMMIT},
                    {"dirty", QDLAB_DIRTY},
                    {"compiler", QDLAB_COMPILER},
                    {"flags", QDLAB_FLAGS},
                    {"libraries", LibraryVersions()},
                    {"cpu", CpuModel()}}};
}

std::string DescribeMaker(const std::vector<Execution>& executions, std::uint64_t build) {
  const auto maker = std::ranges::find(executions, build, &Execution::build);
  if (maker == executions.end()) return "the file does not say which program made the runs";
  const std::string version = Printable(maker->facts.at("version"));
  const std::string commit = Printable(maker->facts.at("commit"));
  if (commit == "unknown") {
    return fmt::format("qdlab {} made the runs, from a copy that knew no commit", version);
  }
  if (maker->facts.at("dirty") == "true") {
    return fmt::format("the runs were made by commit {} of qdlab {}, with uncommitted changes",
                       commit, version);
  }
  return fmt::format("commit {} of qdlab {} reproduces the runs", commit, version);
}

void AddExecutions(std::vector<Execution>& executions, const std::vector<Execution>& more) {
  for (const Execution& execution : more) {
    const auto repeats = [&](const Execution& known) {
      return known.build == execution.build &&
             known.facts.at("command") == execution.facts.at("command");
    };
    if (std::ranges::none_of(executions, repeats)) executions.push_back(execution);
  }
}

}  // namespace qdlab
