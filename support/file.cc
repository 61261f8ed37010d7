#include "qdlab/support/file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>
#include <tuple>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

std::string LastSystemError() { return std::generic_category().message(errno); }

[[noreturn]] void ThrowWriteFailure(const std::filesystem::path& path) {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
}

std::filesystem::path FolderOf(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

void WriteAllBytes(int descriptor, std::string_view bytes, const std::filesystem::path& name) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) ThrowWriteFailure(name);
    if (written > 0) bytes.remove_prefix(written);
  }
}

}  // namespace

std::string ReadFile(const std::filesystem::path& path, std::uint64_t limit) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("cannot read {}: {}", path.string(), cause));
  };
  const std::string too_long = fmt::format("it is longer than the limit of {} bytes", limit);
  std::ifstream file(path, std::ios::binary);
  if (!file) throw refuse(LastSystemError());
  std::string bytes;
  std::error_code no_size;
  if (const std::uint64_t size = std::filesystem::file_size(path, no_size); !no_size) {
    if (size > limit) throw refuse(too_long);
    bytes.reserve(size);
  }
  std::array<char, 1U << 16U> block{};
  while (file) {
    file.read(block.data(), block.size());
    if (file.bad()) throw refuse(LastSystemError());
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > limit) throw refuse(too_long);
  }
  return bytes;
}

void RequireWritable(const std::filesystem::path& path) {
  if (path.empty()) throw InputError("the name of the output is empty");
  std::error_code absent;
  const std::filesystem::file_status status = std::filesystem::status(path, absent);
  if (absent && status.type() != std::filesystem::file_type::not_found) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), absent.message()));
  }
  if (exists(status) && !is_regular_file(status)) {
    throw InputError(fmt::format("cannot write {}: it is {}", path.string(),
                                 is_directory(status) ? "a folder" : "not a regular file"));
  }
  try {
    if (exists(status) && access(path.c_str(), W_OK) != 0) ThrowWriteFailure(path);
    const PendingFile probe(path);
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  }
}

std::filesystem::path FollowLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;  // As in Linux. The call that opens a longer chain reports it.
  std::error_code absent;
  for (int links = 0; links < kMostLinks && is_symlink(path, absent); ++links) {
    path = path.parent_path() / read_symlink(path);
  }
  return path;
}

void MakeFolder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error)
    throw InputError(
        fmt::format("cannot make the folder '{}': {}", path.string(), error.message()));
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

PendingFile::PendingFile(std::filesystem::path target, const std::filesystem::path& folder)
    : target_(std::move(target)) {
  if (exists(target_) && !is_regular_file(target_)) {
    errno = is_directory(target_) ? EISDIR : EINVAL;
    ThrowWriteFailure(target_);
  }
  path_ = (folder.empty() ? FolderOf(target_) : folder) / ("qdlab-" + UniqueName() + ".tmp");
  descriptor_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (descriptor_.get() < 0) ThrowWriteFailure(target_);
}

PendingFile::~PendingFile() {
  if (!path_.empty()) unlink(path_.c_str());
}

void PendingFile::Append(std::string_view bytes) {
  WriteAllBytes(descriptor_.get(), bytes, target_);
}

void PendingFile::Commit() {
  // Last, since a mode without the right to write would stop a library that writes by name.
  if (struct stat old = {}; lstat(target_.c_str(), &old) == 0 && S_ISREG(old.st_mode)) {
    // The group matters in a shared folder. Only a member may give it, and some file systems have
    // no owners or modes at all, so neither call has to succeed.
    std::ignore = fchown(descriptor_.get(), static_cast<uid_t>(-1), old.st_gid);
    std::ignore = fchmod(descriptor_.get(), old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
  }
  if (fsync(descriptor_.get()) != 0 || rename(path_.c_str(), target_.c_str()) != 0) {
    ThrowWriteFailure(target_);
  }
  path_.clear();
  // Makes the new name outlast a power cut. Some file systems cannot, which is no failure.
  fsync(Descriptor(open(FolderOf(target_).c_str(), O_RDONLY | O_CLOEXEC)).get());
}

GrowingFile::GrowingFile(std::filesystem::path path, std::string_view first_bytes)
    : path_(std::move(path)) {
  WriteFile(path_, first_bytes);
  descriptor_ = Descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (descriptor_.get() < 0) ThrowWriteFailure(path_);
}

void GrowingFile::Append(std::initializer_list<std::string_view> parts) {
  for (const std::string_view bytes : parts) WriteAllBytes(descriptor_.get(), bytes, path_);
  if (fsync(descriptor_.get()) != 0) ThrowWriteFailure(path_);
}

void WriteFile(const std::filesystem::path& path, std::string_view bytes) {
  PendingFile file(path);
  file.Append(bytes);
  file.Commit();
}

TemporaryFolder::TemporaryFolder()
    : path_(std::filesystem::temp_directory_path() / ("qdlab-" + UniqueName())) {
  if (mkdir(path_.c_str(), 0700) != 0) ThrowWriteFailure(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string UniqueName() {
  std::random_device device;
  return fmt::format("{:08x}{:08x}", device(), device());
}

}  // namespace qdlab
