#include "qdlab/plots/render/prose.h"

#include <fmt/format.h>
#include <md4c.h>

#include <algorithm>
#include <cctype>
#include <new>

#include "qdlab/plots/render/lettering.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/tex_math.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

bool IsNameCharacter(char32_t c) {
  return c < 0x80 && (std::isalnum(static_cast<int>(c)) != 0 || c == '_' || c == '.' || c == '-');
}

// A page's address or a relative path, and nothing that a browser would run.
bool IsSafeAddress(std::string_view address) {
  const bool web = address.starts_with("https://") || address.starts_with("http://");
  const std::string_view allowed = web ? "/#?=&%+~:" : "/#";
  return std::ranges::all_of(address, [&](char c) {
    return IsNameCharacter(static_cast<unsigned char>(c)) ||
           allowed.find(c) != std::string_view::npos;
  });
}

// Receives what md4c finds. Each function returns 0, which lets it go on.
struct ProseReader {
  Prose prose;
  bool item_is_empty = false;  // A list's item has begun, and its paragraph is still to come.

  void Add(Phrase::Kind kind, std::string_view text) {
    std::vector<Phrase>& phrases = prose.back().phrases;
    if (phrases.empty() || phrases.back().kind != kind) phrases.push_back({kind});
    phrases.back().text += text;
    item_is_empty = false;
  }

  static int Block(MD_BLOCKTYPE type, void* /*detail*/, void* self) {
    auto& reader = *static_cast<ProseReader*>(self);
    if (type == MD_BLOCK_LI || !reader.item_is_empty) reader.prose.push_back({type == MD_BLOCK_LI});
    reader.item_is_empty |= type == MD_BLOCK_LI;
    return 0;
  }

  template <bool kCloses>
  static int Span(MD_SPANTYPE type, void* detail, void* self) {
    using enum Phrase::Kind;
    auto& reader = *static_cast<ProseReader*>(self);
    std::vector<Phrase>& phrases = reader.prose.back().phrases;
    // A formula stays in the text as it was typed, and LabelIn decides whether it is one.
    if (type == MD_SPAN_LATEXMATH) reader.Add(kText, "$");
    if (type == MD_SPAN_LATEXMATH_DISPLAY) reader.Add(kText, "$$");
    if (type == MD_SPAN_STRONG) phrases.push_back({kStrong, "", kCloses});
    if (type == MD_SPAN_EM) phrases.push_back({kEmphasis, "", kCloses});
    if (type == MD_SPAN_A) {
      const MD_ATTRIBUTE& href = static_cast<MD_SPAN_A_DETAIL*>(detail)->href;
      const std::string_view address(href.text, href.size);
      if (IsSafeAddress(address)) phrases.push_back({kLink, std::string(address), kCloses});
    }
    return 0;
  }

  static int Text(MD_TEXTTYPE type, const char* text, MD_SIZE size, void* self) {
    static_cast<ProseReader*>(self)->Add(
        type == MD_TEXT_CODE ? Phrase::Kind::kCode : Phrase::Kind::kText, OneLine({text, size}));
    return 0;
  }
};

std::string FilledIn(std::u32string_view rest,
                     const std::function<std::string(const std::string&)>& value) {
  std::string filled;
  while (!rest.empty()) {
    const std::size_t end = rest.starts_with('{') ? rest.find('}') : std::u32string_view::npos;
    const std::u32string_view name =
        end == std::u32string_view::npos ? U"" : rest.substr(1, end - 1);
    const bool named = !name.empty() && std::ranges::all_of(name, IsNameCharacter) &&
                       std::isalpha(static_cast<int>(name[0])) != 0;
    const std::size_t length = named ? end + 1 : LeadingMath(rest).value_or(Math{1}).length;
    filled += named ? value(FromCodePoints(name)) : FromCodePoints(rest.substr(0, length));
    rest.remove_prefix(length);
  }
  return filled;
}

std::string CodeIn(Language language, const std::string& code) {
  if (language == Language::kHtml) return "<code>" + HtmlText(code) + "</code>";
  if (language == Language::kMarkdown)
    return code.find('`') == std::string::npos ? "`" + code + "`" : MarkdownText(code);
  if (language == Language::kPlain) return code;
  std::string latex;
  for (const char32_t c : LettersOf(code)) {
    // Code is not hyphenated, so a long piece needs other places to break.
    latex += LatexText(FromCodePoints({&c, 1})) + (c == '/' || c == '_' ? "\\allowbreak{}" : "");
  }
  return "\\texttt{" + latex + "}";
}

std::string PhraseIn(Language language, const Phrase& phrase) {
  if (phrase.kind == Phrase::Kind::kText) return LabelIn(language, phrase.text);
  if (phrase.kind == Phrase::Kind::kCode) return CodeIn(language, phrase.text);
  const bool strong = phrase.kind == Phrase::Kind::kStrong;
  const bool link = phrase.kind == Phrase::Kind::kLink;
  if (language == Language::kHtml) {
    if (link) return phrase.closes ? "</a>" : "<a href=\"" + HtmlText(phrase.text) + "\">";
    return fmt::format("<{}{}>", phrase.closes ? "/" : "", strong ? "strong" : "em");
  }
  if (language == Language::kMarkdown) {
    if (link) return phrase.closes ? "](" + phrase.text + ")" : "[";
    return strong ? "**" : "*";
  }
  if (language == Language::kPlain || link) return {};
  return phrase.closes ? "}" : strong ? "\\textbf{" : "\\emph{";
}

}  // namespace

Prose ParseProse(std::string_view markdown) {
  const MD_PARSER parser = {
      .flags = MD_FLAG_NOHTML | MD_FLAG_NOINDENTEDCODEBLOCKS | MD_FLAG_LATEXMATHSPANS,
      .enter_block = ProseReader::Block,
      .leave_block = [](MD_BLOCKTYPE, void*, void*) { return 0; },
      .enter_span = ProseReader::Span<false>,
      .leave_span = ProseReader::Span<true>,
      .text = ProseReader::Text};
  ProseReader reader;
  if (md_parse(markdown.data(), static_cast<MD_SIZE>(markdown.size()), &parser, &reader) != 0) {
    throw std::bad_alloc();  // No text is an error in Markdown.
  }
  std::erase_if(reader.prose, [](const Paragraph& paragraph) { return paragraph.phrases.empty(); });
  return reader.prose;
}

Prose Sentence(std::string_view text) {
  if (text.empty()) return {};
  return {{false, {{Phrase::Kind::kText, std::string(text)}}}};
}

Prose ListOf(const std::vector<std::string>& sentences) {
  Prose prose;
  for (const std::string& text : sentences) prose.push_back({true, {{Phrase::Kind::kText, text}}});
  return prose;
}

void FillIn(Paragraph& paragraph,
            const std::function<std::string(const std::string& name)>& value) {
  for (Phrase& phrase : paragraph.phrases) {
    if (phrase.kind == Phrase::Kind::kText)
      phrase.text = FilledIn(ToCodePoints(phrase.text), value);
  }
}

std::string LabelIn(Language language, std::string_view label) {
  if (language == Language::kLatex) return LatexText(label);
  std::string plain = PlainText(label);
  if (language == Language::kPlain) return plain;
  return language == Language::kHtml ? HtmlText(plain) : MarkdownText(plain);
}

std::string AsLine(const Prose& prose, Language language) {
  std::vector<std::string> parts;
  for (const Paragraph& paragraph : prose) {
    std::string& text = parts.emplace_back();
    for (const Phrase& phrase : paragraph.phrases) text += PhraseIn(language, phrase);
  }
  return Join(parts, " ");
}

std::string AsParagraphs(const Prose& prose, Language language) {
  struct Marks {
    const char* paragraph;
    const char* item;
    const char* open_list;
    const char* close_list;
  };
  const Marks marks =
      language == Language::kHtml ? Marks{"<p>{}</p>\n", "<li>{}</li>\n", "<ul>\n", "</ul>\n"}
      : language == Language::kLatex
          ? Marks{"{}\n\n", "\\item {}\n", "\\begin{itemize}\n", "\\end{itemize}\n\n"}
          : Marks{"{}\n\n", "- {}\n", "", "\n"};
  std::string text;
  for (std::size_t k = 0; k < prose.size(); ++k) {
    const bool item = prose[k].item;
    if (item && (k == 0 || !prose[k - 1].item)) text += marks.open_list;
    text += fmt::format(fmt::runtime(item ? marks.item : marks.paragraph),
                        AsLine({prose[k]}, language));
    if (item && (k + 1 == prose.size() || !prose[k + 1].item)) text += marks.close_list;
  }
  return text;
}

}  // namespace qdlab
