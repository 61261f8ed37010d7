#include "qdlab/experiments/outside/spawn.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <system_error>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

std::vector<char*> NullTerminated(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
  return pointers;
}

std::vector<std::string> EnvironmentOf(const Launch& launch) {
  std::vector<std::string> entries;
  for (char** inherited = environ; *inherited != nullptr; ++inherited) {
    const std::string entry = *inherited;
    if (!launch.environment.contains(entry.substr(0, entry.find('=')))) entries.push_back(entry);
  }
  for (const auto& [name, value] : launch.environment) {
    entries.push_back(fmt::format("{}={}", name, value));
  }
  return entries;
}

}  // namespace

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  reader = Descriptor(ends[0]);
  writer = Descriptor(ends[1]);
}

std::optional<std::filesystem::path> FindProgram(const std::string& word,
                                                 const std::filesystem::path& folder) {
  const char* const path = std::getenv("PATH");
  std::vector<std::string> folders = Split(path != nullptr ? path : "/usr/bin:/bin", ':');
  std::erase(folders, "");
  if (word.find('/') != std::string::npos) folders = {folder};
  for (const std::filesystem::path entry : folders) {
    std::error_code ignored;
    if (is_regular_file(entry / word, ignored) && access((entry / word).c_str(), X_OK) == 0) {
      return absolute(entry / word);
    }
  }
  return std::nullopt;
}

pid_t Spawn(const Launch& launch, const std::vector<int>& streams, std::optional<pid_t> group) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("cannot start '{}': {}", Printable(launch.command[0]), cause));
  };
  const auto program = FindProgram(launch.command[0], launch.folder);
  if (!program) throw refuse("there is no such executable file");
  std::vector<std::string> words = launch.command;
  std::vector<std::string> variables = EnvironmentOf(launch);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (!launch.folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
  // A stream may have the number that an earlier one is to get, so each is first copied higher.
  const auto count = static_cast<int>(streams.size());
  std::vector<Descriptor> copies;
  for (int k = 0; k < count; ++k) {
    copies.emplace_back(fcntl(streams[k], F_DUPFD_CLOEXEC, count));
    posix_spawn_file_actions_adddup2(&actions, copies.back().get(), k);
  }
  // An ignored signal would stay ignored in the new program, and a Python host ignores these.
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  sigaddset(&restored, SIGXFSZ);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setpgroup(&attributes, group.value_or(0));
  posix_spawnattr_setflags(
      &attributes, group ? POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP : POSIX_SPAWN_SETSIGDEF);

  pid_t process = 0;
  const int error = copies.back().get() < 0 ? EMFILE
                                            : posix_spawn(&process, program->c_str(), &actions,
                                                          &attributes, NullTerminated(words).data(),
                                                          NullTerminated(variables).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error == EAGAIN || error == ENOMEM || error == EMFILE) {
    throw std::system_error(error, std::generic_category(), "cannot start a process");
  }
  if (error != 0) throw refuse(std::generic_category().message(error));
  return process;
}

int Reap(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

std::optional<Finished> RunToEnd(const Launch& launch) {
  if (!FindProgram(launch.command[0], launch.folder)) return std::nullopt;
  const TemporaryFolder scratch;
  const std::filesystem::path log = scratch.path() / "log";
  const Descriptor input(open("/dev/null", O_RDONLY | O_CLOEXEC));
  const Descriptor output(open(log.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  const int status = Reap(Spawn(launch, {input.get(), output.get(), output.get()}));
  return Finished{status == 0, ReadFile(log, std::numeric_limits<std::int32_t>::max())};
}

}  // namespace qdlab
