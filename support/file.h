#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace qdlab {

// The bytes of a file or pipe. Throws InputError if it cannot be read or is longer than `limit`.
[[nodiscard]] std::string ReadFile(const std::filesystem::path& path, std::uint64_t limit);

// Throws InputError unless a file can be made at `path`. Call it before the work starts.
void RequireWritable(const std::filesystem::path& path);

// Where a symbolic link leads, even if nothing is there yet. Any other path is returned as it is.
[[nodiscard]] std::filesystem::path FollowLinks(std::filesystem::path path);

// Makes the folder and those above it, where they are missing. Throws InputError.
void MakeFolder(const std::filesystem::path& path);

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

// A file that is written under a unique name and takes the place of `target` only when it is
// complete and on disk. It keeps the mode of a file that it replaces, and replaces a link without
// following it. Without Commit it is removed. A user's output needs ClaimOutput first. Failures
// throw std::system_error.
class PendingFile {
 public:
  // `folder` must be on the target's file system; the default is the target's own.
  explicit PendingFile(std::filesystem::path target, const std::filesystem::path& folder = {});
  ~PendingFile();

  // The temporary name, for a library that writes by name. It ends in ".tmp".
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void Append(std::string_view bytes);
  void Commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path path_;
  Descriptor descriptor_;
};

// A file that is only ever added to. It appears with its first bytes whole; of a later addition, a
// kill or a full disk may leave only the beginning. Failures throw std::system_error.
class GrowingFile {
 public:
  GrowingFile(std::filesystem::path path, std::string_view first_bytes);

  // The parts are on disk, one after another, when it returns.
  void Append(std::initializer_list<std::string_view> parts);

 private:
  std::filesystem::path path_;
  Descriptor descriptor_;
};

// Replaces the file, or leaves it as it was.
void WriteFile(const std::filesystem::path& path, std::string_view bytes);

// A new folder in the system's place for them, removed with its contents at the end.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// 16 hexadecimal digits that no other process or call is likely to get.
[[nodiscard]] std::string UniqueName();

}  // namespace qdlab
