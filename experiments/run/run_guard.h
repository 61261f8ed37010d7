#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "qdlab/experiments/outside/file_watch.h"
#include "qdlab/experiments/results.h"
#include "qdlab/experiments/run/binding.h"

namespace qdlab {

// Whether the cell's method or problem is not compiled into this program.
[[nodiscard]] bool RunsOutsideCode(const Study& study, int cell);

// Makes the runs that are to be stored, and sees to it that those of outside code depend neither on
// an edit that is made meanwhile nor on the runs before them. Threads share it.
class RunGuard {
 public:
  // Holds on to the study and the flag, which may be null.
  RunGuard(const Study& study, const std::atomic<bool>* cancel)
      : study_(study), cancel_(cancel), files_(study) {}

  [[nodiscard]] FileWatch& files() { return files_; }

  // As Execute. Throws InputError if a file that the run reads has been edited.
  [[nodiscard]] RunRecord Make(Binding& binding, int cell, std::int64_t replicate,
                               const std::atomic<bool>* cancel);

  // Makes a stored run again. If it comes out otherwise, and that is not for chance, this names the
  // first difference.
  [[nodiscard]] std::string Recheck(Binding& binding, const RunRecord& stored);

  // A command's process serves many runs. So at the end each command makes its first run again; if
  // that differs, it gets a new process for every run from then on. Returns the methods, by their
  // indices, whose runs have to be made again for that.
  [[nodiscard]] std::set<int> IsolateStatefulCommands(Binding& binding);

  // What the user should know of the two checks above.
  [[nodiscard]] const std::set<std::string>& warnings() const { return warnings_; }

 private:
  struct Witness {
    RunRecord run;
    bool shared = false;  // Some run of its program was made by a process that had made another.
  };

  [[nodiscard]] RunRecord MakeWatched(Binding& binding, int cell, std::int64_t replicate,
                                      const std::atomic<bool>* cancel, bool alone);
  [[nodiscard]] RunRecord Remake(Binding& binding, const RunRecord& run, bool alone);
  [[nodiscard]] bool IsRepeatable(Binding& binding, const RunRecord& made_alone);
  [[nodiscard]] bool cancelled() const { return IsCancelled(cancel_); }

  const Study& study_;
  const std::atomic<bool>* cancel_;
  FileWatch files_;
  std::mutex mutex_;                            // Guards the rest.
  std::map<std::uint64_t, Witness> witnesses_;  // By ProgramId.
  std::set<std::string> warnings_;
};

}  // namespace qdlab
