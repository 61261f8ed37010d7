#pragma once

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// What result files need of HDF5: groups, attributes of the root, and 1-D datasets that are written
// or read once, from front to back. One thread at a time may use it.

namespace qdlab::hdf5 {

// A failed call, with `code` the errno that it left. The callers know what it means to the user.
struct Error : std::runtime_error {
  Error(const std::string& what, int error_code) : std::runtime_error(what), code(error_code) {}
  int code;
};

// Owns one of the library's identifiers.
class Handle {
 public:
  Handle() = default;
  // Throws Error, which names `what`, if the identifier marks a failure.
  Handle(std::int64_t id, const std::string& what);
  Handle(Handle&& other) noexcept { std::swap(id_, other.id_); }
  Handle& operator=(Handle&& other) noexcept;
  ~Handle();

  [[nodiscard]] std::int64_t id() const { return id_; }
  [[nodiscard]] bool valid() const { return id_ >= 0; }
  // Unlike the destructor, it reports a failure to write.
  void Close();

 private:
  std::int64_t id_ = -1;
};

// Of the library, such as "1.10.8".
[[nodiscard]] std::string Version();

[[nodiscard]] Handle CreateFile(const std::filesystem::path& path);
[[nodiscard]] Handle OpenFile(const std::filesystem::path& path);
// Readers list its members in the order of their creation.
void CreateGroup(const Handle& file, const std::string& name);

void WriteAttribute(const Handle& file, const std::string& name, std::int64_t value);
[[nodiscard]] bool HasAttribute(const Handle& file, const std::string& name);
[[nodiscard]] std::int64_t ReadAttribute(const Handle& file, const std::string& name);
[[nodiscard]] bool HasGroup(const Handle& file, const std::string& name);

// The names in a group, and those of an object's attributes.
[[nodiscard]] std::vector<std::string> MembersOf(const Handle& file, const std::string& group);
[[nodiscard]] std::vector<std::string> AttributesOf(const Handle& file, const std::string& object);
// These copy to the same place in another file, whatever the type. A link stays a link.
void CopyMember(const Handle& from, const Handle& to, const std::string& path);
void CopyAttribute(const Handle& from, const Handle& to, const std::string& object,
                   const std::string& name);

enum class Element { kInteger, kReal, kText, kByte };

class DatasetWriter {
 public:
  // `width` is the length of the longest text. Compression is wasted on numbers that are all noise.
  DatasetWriter(const Handle& file, std::string name, Element element, std::size_t width = 0,
                bool compress = true);

  void Append(std::int64_t value) { AppendElements({reinterpret_cast<const char*>(&value), 8}); }
  void Append(double value) { AppendElements({reinterpret_cast<const char*>(&value), 8}); }
  void Append(std::string_view text);
  void AppendElements(std::string_view bytes);
  void Close();

 private:
  void Flush();

  const Handle* file_;
  std::string name_;
  Handle type_;
  std::size_t size_;  // Of one element.
  std::size_t chunk_bytes_;
  bool shuffle_;
  bool compress_;
  Handle dataset_;  // Made at the first Flush, so that a short dataset gets a short chunk.
  std::string buffer_;
  std::uint64_t written_ = 0;
};

class DatasetReader {
 public:
  DatasetReader() = default;
  DatasetReader(const Handle& file, std::string name, Element element);

  [[nodiscard]] std::uint64_t size() const { return count_; }
  // Throws Error, which names this dataset, unless what was read from it is sound.
  void Require(bool sound) const {
    if (!sound) throw Error(name_, 0);
  }
  // The next element. All throw Error past the end.
  [[nodiscard]] std::int64_t Integer() { return Number<std::int64_t>(); }
  [[nodiscard]] double Real() { return Number<double>(); }
  [[nodiscard]] std::string Text();
  // All that is left of a dataset of bytes.
  [[nodiscard]] std::string Bytes();

 private:
  template <typename T>
  T Number() {
    T value = 0;
    std::memcpy(&value, Take(), sizeof value);
    return value;
  }
  const char* Take();
  void Fill();

  std::string name_;
  Handle dataset_;
  Handle type_;
  std::size_t size_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t read_ = 0;
  std::string buffer_;
  std::size_t taken_ = 0;
};

}  // namespace qdlab::hdf5
