#include "qdlab/experiments/resume/parts_folder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <map>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/additions.h"
#include "qdlab/experiments/store/result_writer.h"
#include "qdlab/support/file.h"

namespace qdlab {
namespace {

// Every name of one file leads to one folder, and so to one lock.
std::filesystem::path PartsPath(const std::filesystem::path& output) {
  return FollowLinks(output).string() + ".parts";
}

}  // namespace

std::vector<Attempt> SavedAttempts(const std::filesystem::path& output) {
  std::map<int, Attempt> by_number;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(PartsPath(output), absent)) {
    const std::string name = entry.path().filename().string();
    int number = 0;
    if (std::from_chars(name.data(), name.data() + name.size(), number).ec != std::errc()) continue;
    by_number[number].number = number;
    if (name.ends_with(".h5")) by_number[number].header = entry.path();
    if (name.ends_with(".runs")) by_number[number].segments.push_back(entry.path());
  }
  std::vector<Attempt> attempts;
  for (auto& [number, attempt] : by_number) {
    std::sort(attempt.segments.begin(), attempt.segments.end());
    if (!attempt.header.empty()) attempts.push_back(std::move(attempt));
  }
  return attempts;
}

PartsFolder::PartsFolder(const std::filesystem::path& output) : output_(output) {
  RequireWritable(FollowLinks(output));
  path_ = PartsPath(output);
  Lock();
  // With the lock in hand, any file that is half written is one that a killed command left.
  for (const auto& entry : std::filesystem::directory_iterator(path_)) {
    if (entry.path().filename().string().starts_with("qdlab-") &&
        entry.path().extension() == ".tmp")
      std::filesystem::remove(entry.path());
  }
}

void PartsFolder::Lock() {
  const std::filesystem::path name = path_ / "lock";
  // A writer that finishes removes the file, so the one that we locked may no longer be the lock.
  for (int attempt = 0; attempt < 100; ++attempt) {
    if (mkdir(path_.c_str(), 0777) != 0 && errno != EEXIST) break;
    Descriptor lock(open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (lock.get() < 0 && errno != ENOENT) break;
    if (lock.get() < 0) continue;
    // Some cluster file systems have no locks. Then we go on, since no file has two writers.
    if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw InputError(fmt::format("{} is being written by another process", output_.string()));
    }
    struct stat held = {};
    struct stat named = {};
    if (fstat(lock.get(), &held) == 0 && stat(name.c_str(), &named) == 0 &&
        held.st_ino == named.st_ino) {
      lock_ = std::move(lock);
      return;
    }
  }
  throw InputError(
      fmt::format("cannot write {}: {}", path_.string(), std::generic_category().message(errno)));
}

PartsFolder::~PartsFolder() {
  std::error_code ignored;
  std::filesystem::remove(path_ / "lock", ignored);
  lock_ = Descriptor();
  std::filesystem::remove(path_, ignored);
}

void PartsFolder::BeginAttempt(const ResultHeader& header) {
  CheckAdditions(output_);
  const std::vector<Attempt> earlier = SavedAttempts(output_);
  attempt_ = earlier.empty() ? 1 : earlier.back().number + 1;
  ReplaceHeader(header);
  for (const Attempt& fruitless : earlier) {
    if (fruitless.segments.empty()) std::filesystem::remove(fruitless.header);
  }
}

void PartsFolder::ReplaceHeader(const ResultHeader& header) const {
  WriteResultFile(path_ / fmt::format("{}.h5", attempt_), path_, header, 1,
                  [](RunRecord& /*run*/) { return false; });
}

std::filesystem::path PartsFolder::NewSegmentPath() const {
  // Where locks hold on one node only, two writers may share a number. They must not share a file.
  return path_ / fmt::format("{}-{}.runs", attempt_, UniqueName());
}

void PartsFolder::Finish(const ResultHeader& header, RunIndex& index,
                         const std::function<void(const RunRecord&)>& visit) const {
  std::int64_t place = 0;
  WriteResultFile(output_, path_, header, index.message_width(), [&](RunRecord& run) {
    const bool found = index.ReadNext(place, run);
    if (found && visit) visit(run);
    return found;
  });
  // In this order, a kill leaves no segment without its suite, and no older suite as the last.
  for (const Attempt& attempt : SavedAttempts(output_)) {
    for (const std::filesystem::path& segment : attempt.segments) std::filesystem::remove(segment);
    std::filesystem::remove(attempt.header);
  }
}

}  // namespace qdlab
