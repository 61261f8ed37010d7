#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

// Captions and paragraphs, which an author writes in Markdown with TeX math.

namespace qdlab {

// A piece of text or code, or a mark that opens or closes a style.
struct Phrase {
  enum class Kind { kText, kCode, kStrong, kEmphasis, kLink };

  Kind kind = Kind::kText;
  std::string text = {};  // Of text or code; the address of a link.
  bool closes = false;
};

struct Paragraph {
  bool item = false;  // Of a list.
  std::vector<Phrase> phrases;
  std::string place = {};  // "file:line" if an author wrote it; empty if it was computed.
};

using Prose = std::vector<Paragraph>;

// Keeps paragraphs, lists, `code`, **bold**, *emphasis* and [links](address). Other blocks become
// paragraphs, and HTML is text.
[[nodiscard]] Prose ParseProse(std::string_view markdown);

// A paragraph in which nothing is markup but TeX math; none if the text is empty.
[[nodiscard]] Prose Sentence(std::string_view text);
// A list of such sentences.
[[nodiscard]] Prose ListOf(const std::vector<std::string>& sentences);

// Replaces each {name} in the text, outside code and math, by what `value` gives for it.
void FillIn(Paragraph& paragraph, const std::function<std::string(const std::string& name)>& value);

enum class Language { kPlain, kHtml, kMarkdown, kLatex };

// As paragraphs and lists, or for a caption all in one line.
[[nodiscard]] std::string AsParagraphs(const Prose& prose, Language language);
[[nodiscard]] std::string AsLine(const Prose& prose, Language language);

// A label, whose TeX math is typeset or written in Unicode, and whose other text stays text.
[[nodiscard]] std::string LabelIn(Language language, std::string_view label);

}  // namespace qdlab
