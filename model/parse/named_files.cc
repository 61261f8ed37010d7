#include "qdlab/model/parse/named_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

std::string NormalName(const std::filesystem::path& path) {
  return path.lexically_normal().generic_string();
}

}  // namespace

NamedFiles::NamedFiles(Source& source, const ModelFileReader& read, std::vector<ModelFile>& record)
    : source_(source), read_(read), record_(record), open_({NormalName(source.name())}) {}

const Source::File& NamedFiles::Open(const std::string& written, Place place,
                                     const std::optional<Encoding>& encoding) {
  const std::filesystem::path folder =
      std::filesystem::path(source_.FileAt(place).name).parent_path();
  try {
    return Enter(NormalName(folder / written), encoding.value_or(source_.encoding()));
  } catch (const InputError& error) {
    source_.Fail(place, error.what());
  }
}

const Source::File& NamedFiles::Enter(const std::string& name, const Encoding& encoding) {
  const std::string normal = NormalName(name);
  if (std::ranges::find(open_, normal) != open_.end()) {
    throw InputError(fmt::format("the files read one another in a cycle: {} -> {}",
                                 Join(open_, " -> "), normal));
  }
  if (open_.size() > kMostFileNesting) {
    throw InputError(
        fmt::format("files are nested deeper than the limit of {} levels", kMostFileNesting));
  }
  if (++openings_ > kMostFiles) {
    throw InputError(fmt::format("the model reads more files than the limit of {}", kMostFiles));
  }
  if (!read_) {
    throw InputError(fmt::format(
        "cannot read {}: this model was given as text, with no way to other files", name));
  }
  const Source::File*& file = known_[name];
  if (file == nullptr) {
    record_.push_back({name, read_(name)});
    file = &source_.Add(name, record_.back().bytes, encoding);
  }
  bytes_ += file->text.size();
  if (bytes_ > kMostBytesInAll) {
    throw InputError(fmt::format("the model's files are longer in all than the limit of {} bytes",
                                 kMostBytesInAll));
  }
  open_.push_back(normal);
  return *file;
}

}  // namespace qdlab::ampl
