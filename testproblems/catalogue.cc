#include "qdlab/testproblems/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <mutex>

#include "qdlab/support/embedded_file.h"
#include "qdlab/testproblems/generated.h"
#include "qdlab/testproblems/model_family.h"

namespace qdlab {

std::span<const EmbeddedFile> CatalogueModels();

namespace {

// models/CLASS/NAME.mod, whose first line is "# Description. Source."
Family CatalogueFamily(const EmbeddedFile& file) {
  const std::filesystem::path path = file.path;
  Family family = ModelFamily(path.filename().string(), std::string(file.text));
  family.problem_class = path.parent_path().filename().string();
  if (file.text.starts_with("# ")) {
    std::string_view line = file.text.substr(2, file.text.find('\n') - 2);
    if (line.ends_with('.')) line.remove_suffix(1);
    const std::size_t stop = line.find(". ");
    family.description = line.substr(0, stop);
    if (stop != std::string_view::npos) family.source = line.substr(stop + 2);
  }
  return family;
}

// Each model is parsed once, when it is first asked for.
const Family& Parsed(const EmbeddedFile& file) {
  static std::mutex mutex;
  static std::map<const EmbeddedFile*, Family> parsed;
  const std::lock_guard lock(mutex);
  const auto found = parsed.find(&file);
  return found != parsed.end() ? found->second
                               : parsed.emplace(&file, CatalogueFamily(file)).first->second;
}

const std::vector<Family>& Generated() {
  static const std::vector<Family> kFamilies = GeneratedFamilies();
  return kFamilies;
}

}  // namespace

Family ModelFamily(const std::string& file, const std::string& text) {
  return ModelFamily(file, text, Model(file, text));
}

Family ModelFamily(const std::string& file, const std::string& text, const Model& model) {
  return {.name = std::filesystem::path(file).stem().string(),
          .problem_class = "model",
          .text = text,
          .parameters = model.parameters(),
          .seeded = model.random(),
          .make = [model](const Settings& given, const InstanceSeeds& seeds) {
            return model.Instantiate(given, seeds.instance, seeds.start);
          }};
}

const std::vector<Family>& Catalogue() {
  static const std::vector<Family> kFamilies = [] {
    std::vector<Family> families = Generated();
    for (const EmbeddedFile& file : CatalogueModels()) families.push_back(Parsed(file));
    std::sort(families.begin(), families.end(),
              [](const Family& u, const Family& v) { return u.name < v.name; });
    return families;
  }();
  return kFamilies;
}

const Family* FindInCatalogue(std::string_view name) {
  const std::string ending = fmt::format("/{}.mod", name);
  for (const EmbeddedFile& file : CatalogueModels()) {
    if (file.path.ends_with(ending) && Parsed(file).name == name) return &Parsed(file);
  }
  const auto found = std::ranges::find(Generated(), name, &Family::name);
  return found == Generated().end() ? nullptr : &*found;
}

}  // namespace qdlab
