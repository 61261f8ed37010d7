#include "qdlab/experiments/store/additions.h"

#include <fmt/format.h>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/result_reader.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

[[noreturn]] void RefuseToDrop(const std::filesystem::path& path, const std::string& addition) {
  throw InputError(Printable(fmt::format(
      "{} holds {}, which qdlab did not write and which would not fit the new runs; move it to a "
      "group of your own, or choose another output",
      path.string(), addition)));
}

// The paths of the groups that qdlab wrote.
Names OwnGroups(const ResultFileReader& reader) {
  Names groups = {"/", "/suite/files"};
  for (const std::string& dataset : reader.datasets()) {
    groups.insert(dataset.substr(0, dataset.rfind('/')));
  }
  return groups;
}

// The paths of the other members of those groups.
std::vector<std::string> AddedMembers(const std::filesystem::path& path,
                                      const ResultFileReader& reader) {
  const Names by_run = {"/runs", "/index", "/points", "/histories"};
  const Names groups = OwnGroups(reader);
  std::vector<std::string> members;
  for (const std::string& group : groups) {
    for (const std::string& name : hdf5::MembersOf(reader.file(), group)) {
      const std::string member = std::filesystem::path(group) / name;
      if (groups.contains(member) || reader.datasets().contains(member)) continue;
      if (by_run.contains(group)) RefuseToDrop(path, member);
      members.push_back(member);
    }
  }
  return members;
}

}  // namespace

void CheckAdditions(const std::filesystem::path& path) {
  if (HoldsSomething(path)) AddedMembers(path, ResultFileReader(path));
}

void CarryAdditions(const std::filesystem::path& path, const hdf5::Handle& file) {
  if (!HoldsSomething(path)) return;
  const ResultFileReader old(path);
  for (const std::string& member : AddedMembers(path, old)) {
    hdf5::CopyMember(old.file(), file, member);
  }
  Names ours = OwnGroups(old);
  ours.insert(old.datasets().begin(), old.datasets().end());
  for (const std::string& object : ours) {
    for (const std::string& name : hdf5::AttributesOf(old.file(), object)) {
      // Our own attributes are all at the root.
      if (object == "/" && hdf5::HasAttribute(file, name)) continue;
      if (object != "/" && !hdf5::HasGroup(file, object))
        RefuseToDrop(path, fmt::format("the attribute {} of {}", name, object));
      hdf5::CopyAttribute(old.file(), file, object, name);
    }
  }
}

}  // namespace qdlab
