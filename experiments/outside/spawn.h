#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qdlab/support/file.h"

// The one place where qdlab starts a program. Boost.Process would take more than twice as long to
// compile, and its groups do not end when we are killed, which is most of the work.

namespace qdlab {

// No program inherits either end unless it is given it. Throws std::system_error.
struct Pipe {
  Pipe();
  Descriptor reader;
  Descriptor writer;
};

// The executable file that a command's first word names: relative to `folder` if the word has a
// slash, and otherwise on the PATH.
[[nodiscard]] std::optional<std::filesystem::path> FindProgram(const std::string& word,
                                                               const std::filesystem::path& folder);

struct Launch {
  std::vector<std::string> command;                // No shell reads it.
  std::filesystem::path folder;                    // Empty for our own.
  std::map<std::string, std::string> environment;  // Beside our own variables, or in their place.
};

// Starts a program whose descriptor k is streams[k]. With a `group` it joins that process group, or
// for 0 leads a new one. Throws InputError if it cannot be started.
[[nodiscard]] pid_t Spawn(const Launch& launch, const std::vector<int>& streams,
                          std::optional<pid_t> group = {});

// Waits for a program to end, and returns its status as waitpid gives it.
int Reap(pid_t process);

struct Finished {
  bool succeeded = false;
  std::string output;  // Its standard output and error together.
};

// Runs a program without input. Empty if there is no such program.
[[nodiscard]] std::optional<Finished> RunToEnd(const Launch& launch);

}  // namespace qdlab
