#include "qdlab/experiments/outside/code_files.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "qdlab/core/error.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/support/file.h"

namespace qdlab {
namespace {

using FileRole = CodeFile::Role;

// A file is stored up to the first size, and hashed up to the second. Of a larger one only the size
// counts, and the replay on a resume has to notice other changes.
constexpr std::uint64_t kLargestStoredFile = std::uint64_t{32} << 20U;
constexpr std::uint64_t kLargestHashedFile = std::uint64_t{1} << 30U;

const CodeFile* FindCodeFile(const OutsideMethod& code, const std::string& name) {
  const auto found = std::ranges::find(code.files, name, &CodeFile::name);
  return found == code.files.end() ? nullptr : &*found;
}

// The defining files keep their order, and the others follow by name. So the list does not depend
// on the order in which they were found.
void SortFoundFiles(OutsideMethod& code) {
  const auto found =
      std::stable_partition(code.files.begin(), code.files.end(),
                            [](const CodeFile& file) { return file.role == FileRole::kDefining; });
  std::ranges::sort(found, code.files.end(), {}, &CodeFile::name);
}

bool DefinesWithAll(const OutsideMethod& earlier, const OutsideMethod& code) {
  return std::ranges::all_of(code.files, [&](const CodeFile& file) {
    return file.role != FileRole::kDefining ||
           std::ranges::count(earlier.files, file.hash, &CodeFile::hash) > 0;
  });
}

// `old` is the same code in the study `earlier`. `hashes` remembers the files that have been read.
void CarryOver(const Study& earlier, const OutsideMethod& old, Study& study, OutsideMethod& code,
               std::map<std::filesystem::path, std::uint64_t>& hashes) {
  std::vector<CodeFile> same;
  std::vector<CodeFile> changed;
  for (const CodeFile& file : old.files) {
    if (file.role == FileRole::kFormer || FindCodeFile(code, file.name) != nullptr) continue;
    const std::filesystem::path path = std::filesystem::path(code.folder) / file.name;
    const std::uint64_t now =
        hashes.contains(path) ? hashes[path] : hashes[path] = HashOnDisk(path);
    if (now == file.hash) {
      same.push_back(file);
    } else {
      changed.push_back({file.name, FileRole::kFormer, now});
    }
  }
  code.files.insert(code.files.end(), changed.begin(), changed.end());
  if (changed.empty() && ChangedFile(old, code).empty() && DefinesWithAll(old, code)) {
    // Release 2 counted a Python file's imports among the defining files, and so had other keys.
    code.content = old.content;
    for (CodeFile& file : same) {
      // The watch reads the others again.
      const bool stored = file.file >= 0 && file.role == FileRole::kDefining;
      file.file = stored ? InternFile(earlier.files[file.file], study.files) : -1;
      code.files.push_back(file);
    }
  }
  SortFoundFiles(code);
}

}  // namespace

std::vector<OutsideMethod*> OutsideCodeOf(Study& study) {
  std::vector<OutsideMethod*> all;
  for (ProblemCase& problem : study.problems) all.push_back(&problem.outside);
  for (MethodCase& method : study.methods) all.push_back(&method.outside);
  std::erase_if(all, [](const OutsideMethod* code) { return !*code; });
  return all;
}

std::vector<const OutsideMethod*> OutsideCodeOf(const Study& study) {
  const std::vector<OutsideMethod*> all = OutsideCodeOf(const_cast<Study&>(study));
  return {all.begin(), all.end()};
}

std::uint64_t ProgramId(const OutsideMethod& code) {
  Hasher id(static_cast<int>(code.kind), code.entry);
  for (const std::string& word : code.command) id.Add(word);
  for (const CodeFile& file : code.files) {
    if (file.role == FileRole::kDefining) id.Add(file.name, file.hash);
  }
  return id.value();
}

int InternFile(const SourceFile& file, std::vector<SourceFile>& files) {
  const auto known = std::ranges::find_if(files, [&](const SourceFile& other) {
    return other.name == file.name && other.bytes == file.bytes;
  });
  const auto index = static_cast<int>(known - files.begin());
  if (known == files.end()) files.push_back(file);
  return index;
}

LoadedFile LoadCodeFile(const std::filesystem::path& folder, const std::string& name,
                        CodeFile::Role role) {
  const std::filesystem::path path = folder / name;
  std::error_code error;
  const auto mode = status(path, error).permissions() & std::filesystem::perms::owner_exec;
  LoadedFile loaded = {
      {.name = name, .role = role, .executable = mode != std::filesystem::perms::none}};
  if (const std::uint64_t size = file_size(path, error); !error && size > kLargestHashedFile) {
    loaded.facts.hash = Hasher(size).value();
    return loaded;
  }
  std::string bytes = ReadFile(path, kLargestHashedFile);
  loaded.facts.hash = HashSource(bytes);
  if (bytes.size() <= kLargestStoredFile) loaded.bytes = std::move(bytes);
  return loaded;
}

std::uint64_t HashOnDisk(const std::filesystem::path& path) {
  std::error_code ignored;
  try {
    return is_regular_file(path, ignored) ? LoadCodeFile("", path, FileRole::kOpened).facts.hash
                                          : 0;
  } catch (const InputError&) {
    return 0;
  }
}

std::string ChangedFile(const OutsideMethod& first, const OutsideMethod& second) {
  for (const CodeFile& file : first.files) {
    const CodeFile* const other = FindCodeFile(second, file.name);
    if (file.role != FileRole::kFormer && other != nullptr && other->hash != file.hash) {
      return file.name;
    }
  }
  return {};
}

std::optional<std::uint64_t> HashOfFoundFiles(const OutsideMethod& code) {
  std::optional<std::uint64_t> hash;
  for (const CodeFile& file : code.files) {
    if (file.role != FileRole::kNamed && file.role != FileRole::kOpened) continue;
    hash = Hasher(hash.value_or(0), file.hash).value();
  }
  return hash;
}

void CarryOverCodeFiles(Study& study, const Study& earlier) {
  const auto definition = [](const OutsideMethod& code) {
    return std::tuple(code.kind, code.entry, code.command, code.options,
                      code.kind == OutsideMethod::Kind::kPython && !code.files.empty()
                          ? std::filesystem::path(code.files[0].name).filename()
                          : "");
  };
  std::multimap<decltype(definition({})), const OutsideMethod*> olds;
  for (const OutsideMethod* old : OutsideCodeOf(earlier)) olds.emplace(definition(*old), old);
  std::map<std::filesystem::path, std::uint64_t> hashes;
  for (OutsideMethod* code : OutsideCodeOf(study)) {
    for (auto [old, end] = olds.equal_range(definition(*code)); old != end; ++old) {
      CarryOver(earlier, *old->second, study, *code, hashes);
    }
  }
  for (ProblemCase& problem : study.problems) {
    if (problem.outside) Identify(study, problem);
  }
  IdentifyCells(study);
}

std::string JoinCodeFiles(Study& study, const Study& shard) {
  const std::vector<OutsideMethod*> ours = OutsideCodeOf(study);
  const std::vector<const OutsideMethod*> theirs = OutsideCodeOf(shard);
  for (std::size_t k = 0; k < std::min(ours.size(), theirs.size()); ++k) {
    if (std::string name = ChangedFile(*theirs[k], *ours[k]); !name.empty()) return name;
    for (CodeFile file : theirs[k]->files) {
      if (file.role == FileRole::kFormer || FindCodeFile(*ours[k], file.name) != nullptr) continue;
      if (file.file >= 0) file.file = InternFile(shard.files[file.file], study.files);
      ours[k]->files.push_back(file);
    }
    SortFoundFiles(*ours[k]);
  }
  return {};
}

}  // namespace qdlab
