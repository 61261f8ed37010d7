#include "qdlab/experiments/registry.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "qdlab/core/baselines.h"
#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/slsqp.h"

namespace qdlab {
namespace {

template <typename Entry>
const Entry& FindEntry(const std::vector<Entry>& entries, std::string_view kind,
                       std::string_view name) {
  std::vector<std::string> names;
  for (const Entry& entry : entries) {
    if (entry.name == name) return entry;
    names.push_back(entry.name);
  }
  throw InputError(UnknownName(kind, name, names));
}

// A parameter's name becomes a key of suite files and the name of an HDF5 dataset.
bool IsPlainName(std::string_view name) {
  return !name.empty() && std::all_of(name.begin(), name.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-';
  });
}

template <typename Entry>
void AddEntry(std::vector<Entry>& entries, std::string_view kind, Entry entry, bool has_function) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("cannot register {} '{}': {}", kind, entry.name, cause));
  };
  if (entry.name.empty()) throw refuse("it has no name");
  if (!has_function) throw refuse("its function is not set");
  for (const Entry& other : entries) {
    if (other.name == entry.name) throw refuse("the name is taken");
  }
  for (const Parameter& parameter : entry.parameters) {
    if (!IsPlainName(parameter.name)) {
      throw refuse(
          fmt::format("the parameter name '{}' must be letters, digits, _ and -", parameter.name));
    }
  }
  entries.push_back(std::move(entry));
}

}  // namespace

void Registry::Add(Method method) {
  const bool has_function = method.descend != nullptr || method.solve != nullptr;
  AddEntry(methods_, "method", std::move(method), has_function);
}

void Registry::Add(Family family) {
  if (std::exchange(only_catalogue_, false)) families_ = Catalogue();
  const bool has_function = family.make != nullptr;
  AddEntry(families_, "problem", std::move(family), has_function);
}

const std::vector<Family>& Registry::families() const {
  return only_catalogue_ ? Catalogue() : families_;
}

const Method& Registry::FindMethod(std::string_view name) const {
  return FindEntry(methods_, "method", name);
}

const Family& Registry::FindFamily(std::string_view name) const {
  const Family* const built_in = only_catalogue_ ? FindInCatalogue(name) : nullptr;
  return built_in != nullptr ? *built_in : FindEntry(families(), "problem", name);
}

Registry BuiltInRegistry() {
  Registry registry;
  for (const Method& method :
       {FullMethod(), RandomMethod(), CurvilinearMethod(), FastMethod(), DcaMethod(), SlsqpMethod(),
        DemyanovMethod(), FeasibleMethod(), PraMethod(), BdcaMethod()}) {
    registry.Add(method);
  }
  for (const Method& method : BaselineMethods()) registry.Add(method);
  registry.only_catalogue_ = true;
  return registry;
}

}  // namespace qdlab
