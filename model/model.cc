#include "qdlab/model/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "qdlab/core/error.h"
#include "qdlab/model/instantiate/program.h"
#include "qdlab/model/instantiate/wide_data.h"
#include "qdlab/model/nl/nl_model.h"
#include "qdlab/model/parse/statements.h"
#include "qdlab/support/file.h"

namespace qdlab {

static_assert(Model::kLargestFile == ampl::kMostBytes);

ModelFileReader ReadFromFolder(std::filesystem::path folder) {
  return [folder = std::move(folder)](const std::string& name) {
    return ReadFile(folder / name, Model::kLargestFile);
  };
}

struct Model::Parsed {
  std::shared_ptr<const ampl::Source> source;
  ampl::Syntax syntax;
  std::vector<ModelFile> files;
  ModelInputs inputs;               // If it reads tables. Their reader has gone.
  std::optional<ampl::NlModel> nl;  // If it is set, the syntax is empty.
};

Model::Model(const std::string& file, std::string_view text, const ModelInputs& inputs) {
  auto parsed = std::make_shared<Parsed>();
  parsed_ = parsed;
  if (file.ends_with(".nl")) {
    if (!inputs.data.empty() || !inputs.arrays.empty())
      throw InputError(file + ": an .nl file holds its data, and takes no more");
    parsed->source = std::make_shared<ampl::Source>(file, "");
    parsed->nl.emplace(file, text);
    return;
  }
  auto source =
      std::make_shared<ampl::Source>(file, text, Encoding{inputs.encoding, inputs.encoding_option});
  parsed->syntax.as_in_release_2 = inputs.as_in_release_2;
  ampl::NamedFiles files(*source, inputs.read, parsed->files);
  ParseModel(*source, inputs.data, files, parsed->syntax);
  ampl::GiveArrays(inputs.arrays, *source, parsed->syntax);
  ampl::KeepNeededColumns(*source, parsed->syntax);
  if (!parsed->syntax.tables.empty()) parsed->inputs = inputs;
  parsed->inputs.read = nullptr;
  parsed->source = std::move(source);
}

std::vector<TableUse> Model::TableUses(const std::string& file) const {
  std::vector<TableUse> uses = parsed_->syntax.tables;
  std::erase_if(uses, [&](const TableUse& use) { return use.file != file; });
  for (TableUse& use : uses) {
    use.reads_alike = [model = *this, file](std::string_view bytes) {
      ModelInputs inputs = model.parsed_->inputs;
      inputs.read = [&](const std::string& name) {
        return name == file ? std::string(bytes)
                            : std::ranges::find(model.files(), name, &ModelFile::name)->bytes;
      };
      // The mark says that the model's own text is decoded already.
      const ampl::Source::File& own = model.parsed_->source->main();
      return Model(own.name, "\uFEFF" + own.text, inputs).fingerprint() == model.fingerprint();
    };
  }
  return uses;
}

const std::vector<ModelFile>& Model::files() const { return parsed_->files; }

const std::vector<std::string>& Model::warnings() const { return parsed_->syntax.warnings; }

std::uint64_t Model::fingerprint() const {
  return parsed_->nl ? parsed_->nl->fingerprint() : parsed_->syntax.fingerprint.value();
}

const std::vector<std::string>& Model::changed_meanings() const {
  return parsed_->syntax.changed_meanings;
}

bool Model::random() const { return parsed_->syntax.random; }

std::vector<Parameter> Model::parameters() const {
  std::vector<Parameter> parameters;
  for (const ampl::Symbol& symbol : parsed_->syntax.symbols) {
    if (!symbol.IsSettable()) continue;
    const ampl::Expr* fallback = symbol.fallback;
    const bool plain = fallback != nullptr && fallback->kind == ampl::Expr::Kind::kNumber;
    parameters.push_back({.name = symbol.name,
                          .default_value = !symbol.data.empty() ? symbol.data[0].value.number
                                           : plain              ? fallback->number
                                                                : kNan});
  }
  return parameters;
}

Instance Model::Instantiate(const Settings& given, std::uint64_t instance_seed,
                            std::uint64_t start_seed) const {
  const ampl::Source& source = *parsed_->source;
  const ampl::Syntax& syntax = parsed_->syntax;
  for (const ampl::Symbol& symbol : syntax.symbols) {
    if (symbol.kind == ampl::Symbol::Kind::kParameter && symbol.definition != nullptr &&
        given.contains(symbol.name)) {
      source.Fail(symbol.place, fmt::format("'{}' has a definition, so it cannot be set; declare "
                                            "it with 'default' in place of ':='",
                                            symbol.name));
    }
  }
  static_cast<void>(Resolve(parameters(), given, source.name()));
  if (parsed_->nl) return parsed_->nl->Instantiate();
  ampl::Environment environment(source, syntax, instance_seed, start_seed);
  // In the order of declaration, since one's restrictions may mention an earlier one.
  for (int symbol = 0; symbol < std::ssize(syntax.symbols); ++symbol) {
    const auto setting = given.find(syntax.symbols[symbol].name);
    if (setting != given.end() && symbol != syntax.objective) {
      environment.Override(symbol, setting->second);
    }
  }
  return ampl::MakeInstance(
      ampl::Instantiate(syntax, environment),
      [source = parsed_->source](ampl::Place place) { return source->Describe(place); });
}

}  // namespace qdlab
