#include "qdlab/model/nl/nl_listing.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <limits>
#include <system_error>

#include "qdlab/core/error.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

struct ListingFiles {
  std::string input, steps, messages;
};

[[noreturn]] void ListInChild(const ListingFiles& files, std::size_t size) {
  // The parent's exit handlers and buffers are not ours to run, and a crash should be a quiet one.
  std::atexit([] { _exit(EXIT_FAILURE); });
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) std::signal(signal, SIG_DFL);
  const rlimit no_core = {0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::FILE* const steps = std::fopen(files.steps.c_str(), "wb");
  std::FILE* const messages = std::fopen(files.messages.c_str(), "wb");
  if (steps == nullptr || messages == nullptr) _exit(EXIT_FAILURE);
  std::setvbuf(messages, nullptr, _IONBF, 0);
  dup2(fileno(messages), STDERR_FILENO);
  ListWithAsl(files.input.c_str(), static_cast<double>(size), steps, messages);
  _exit(std::fclose(steps) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

// The first line of the messages, with the user's name for the file.
std::string FirstMessage(const ListingFiles& files, const std::string& file) {
  std::ifstream messages(files.messages);
  std::string line;
  while (line.empty() && std::getline(messages, line)) continue;
  if (const std::size_t at = line.find(files.input); at != std::string::npos) {
    line.replace(at, files.input.size(), file);
  }
  return Printable(line);
}

}  // namespace

std::vector<NlStep> ListNlFile(const std::string& file, std::string_view bytes) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", Printable(file), cause));
  };
  if (bytes.empty() || std::string_view("gbhz").find(bytes[0]) == std::string_view::npos) {
    throw refuse("this is not an .nl file, which begins with the letter g or b");
  }
  // A last line that is cut short may still be a number.
  if (bytes[0] == 'g' && !bytes.ends_with('\n')) {
    throw refuse("the file is truncated: its last line has no end");
  }
  const TemporaryFolder folder;
  const ListingFiles files = {folder.path() / "input.nl", folder.path() / "steps",
                              folder.path() / "messages"};
  std::ofstream input(files.input, std::ios::binary);
  if (!(input << bytes << std::flush)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + files.input);
  }
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot read " + file);
  if (child == 0) ListInChild(files, bytes.size());
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;

  const std::string listed = ReadFile(files.steps, std::numeric_limits<std::int64_t>::max());
  std::vector<NlStep> steps(listed.size() / sizeof(NlStep));
  if (!steps.empty()) std::memcpy(steps.data(), listed.data(), steps.size() * sizeof(NlStep));
  if (!steps.empty() && steps.back().kind == NlStep::Kind::kEnd) return steps;
  const std::string message = FirstMessage(files, file);
  if (message.starts_with(kNlRefusalMark)) throw refuse(message.substr(1));
  throw refuse(message.empty() ? "the file is truncated or damaged"
                               : fmt::format("the file is truncated or damaged ({})", message));
}

}  // namespace qdlab::ampl
